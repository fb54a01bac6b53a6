#include "server/fleet/matching.h"

#include <fmt/core.h>

#include <algorithm>

namespace spinneret::fleet {
namespace {

std::string explainBusy(const Printer& printer) {
    if (printer.job) {
        return fmt::format("{} is busy with another job.", printer.name());
    }
    if (!printer.record.bedClear) {
        return fmt::format("Someone must confirm that the bed of {} is clear.", printer.name());
    }
    if (!printer.isFree()) {
        return fmt::format("{} is not connected.", printer.name());
    }
    return fmt::format("An earlier job is being prepared for {}.", printer.name());
}

Wait blockedBy(const gcode::Finding& finding, const Printer& printer, bool overridable) {
    return {fmt::format("{} cannot take it. {}", printer.name(), finding.message), finding,
            overridable};
}

}  // namespace

std::vector<const Printer*> candidatesFor(std::optional<PrinterId> boundPrinter,
                                          const std::map<PrinterId, Printer>& printers) {
    const bool onlyVirtual =
        std::ranges::all_of(printers, [](const auto& entry) { return entry.second.isVirtual(); });
    std::vector<const Printer*> candidates;
    for (const auto& [id, printer] : printers) {
        if (boundPrinter ? id == *boundPrinter : onlyVirtual || !printer.isVirtual()) {
            candidates.push_back(&printer);
        }
    }
    std::ranges::stable_partition(candidates, &Printer::isFree);
    return candidates;
}

bool needsRemaking(const Job& job, const Printer& printer) {
    return !job.record.recipe.generator.empty() && job.record.madeFor != printer.machine();
}

std::optional<Wait> findObstacle(const Job& job, const Printer& printer) {
    const auto misfit = std::ranges::find(job.misfits, printer.machine(), &Misfit::machine);
    if (misfit != job.misfits.end()) {
        return blockedBy({gcode::Level::Error, 0, misfit->reason}, printer, false);
    }
    if (!job.record.analysis || needsRemaking(job, printer)) {
        return std::nullopt;
    }
    if (const auto heat = gcode::findExcessHeat(*job.record.analysis, printer.machine())) {
        return blockedBy(*heat, printer, false);
    }
    const auto overreach = gcode::findOverreach(*job.record.analysis, printer.machine());
    if (overreach && !job.record.overridden) {
        return blockedBy(*overreach, printer, true);
    }
    return std::nullopt;
}

Wait explainWait(const Job& job, const std::vector<const Printer*>& candidates) {
    Wait explanation{"There is no printer yet. Add one."};
    for (const Printer* printer : candidates) {
        const auto obstacle = findObstacle(job, *printer);
        if (!obstacle) {
            return {explainBusy(*printer)};
        }
        if (!explanation.overridable) {
            explanation = *obstacle;
        }
    }
    return explanation;
}

}  // namespace spinneret::fleet
