#include "server/fleet/matching.h"

#include <fmt/format.h>

#include <algorithm>

#include "server/model/post_process_chain.h"

namespace spinneret::fleet {
namespace {

std::string explainBusy(const Printer& printer) {
    if (!printer.record.settings.inService) {
        return fmt::format("{} is out of service.", printer.name());
    }
    if (printer.job || printer.reservedJob) {
        return fmt::format("{} is busy with another job.", printer.name());
    }
    if (!printer.status.busy.empty()) {
        return printer.describeBusy();
    }
    if (!printer.record.bedClear || printer.status.bedInDoubt) {
        return fmt::format("Someone must confirm that the bed of {} is clear.", printer.name());
    }
    if (printer.status.state == serial::PrinterState::Error) {
        return fmt::format("{} has stopped with an error.", printer.name());
    }
    if (!printer.isFree()) {
        return fmt::format("{} is not connected.", printer.name());
    }
    return fmt::format("An earlier job is being prepared for {}.", printer.name());
}

}  // namespace

bool areAllVirtual(const std::map<PrinterId, Printer>& printers) {
    return std::ranges::all_of(printers,
                               [](const auto& entry) { return entry.second.isVirtual(); });
}

bool isCandidate(const JobRecord& job, const Printer& printer, bool allVirtual) {
    const bool meant = job.boundPrinter ? printer.record.id == *job.boundPrinter
                                        : allVirtual || !printer.isVirtual();
    return meant && std::ranges::includes(printer.record.settings.tags, job.queuePosition.tags);
}

std::vector<const Printer*> candidatesFor(const JobRecord& job,
                                          const std::map<PrinterId, Printer>& printers) {
    const bool allVirtual = areAllVirtual(printers);
    std::vector<const Printer*> candidates;
    for (const auto& [id, printer] : printers) {
        if (isCandidate(job, printer, allVirtual)) {
            candidates.push_back(&printer);
        }
    }
    const auto unserviced = std::ranges::stable_partition(
        candidates, [](const Printer* printer) { return printer->record.settings.inService; });
    std::ranges::stable_partition(candidates.begin(), unserviced.begin(), &Printer::isFree);
    return candidates;
}

pipeline::Target targetFor(const JobInputs& inputs, const Printer& printer) {
    return {inputs.generator.empty() ? std::nullopt : std::optional(printer.machine()),
            joinChains(inputs.postProcess, chainOf(printer.record)),
            pipeline::ruleOf(printer.record.dialect())};
}

std::optional<std::vector<analysis::Finding>> findingsOn(const Job& job, const Printer& printer) {
    const pipeline::Target target = targetFor(job.record.inputs, printer);
    if (job.record.analysis && job.isMadeFor(target)) {
        return analysis::check(*job.record.analysis, printer.setup);
    }
    const auto attempt = std::ranges::find_if(job.attempts, [&](const Attempt& made) {
        return made.analysis ? pipeline::suits(made.target, *made.analysis, target)
                             : made.target == target;
    });
    if (attempt == job.attempts.end()) {
        return std::nullopt;
    }
    if (attempt->analysis) {
        return analysis::check(*attempt->analysis, printer.setup);
    }
    return {{{analysis::Level::Error, 0, attempt->failure, analysis::Topic::NotMade}}};
}

std::optional<analysis::Finding> findObstacle(const Job& job, const Printer& printer) {
    const auto findings = findingsOn(job, printer);
    const analysis::Finding* blocker =
        findings ? analysis::findBlocker(*findings, job.record.overridden) : nullptr;
    return blocker == nullptr ? std::nullopt : std::optional(*blocker);
}

Wait explainWait(const Job& job, const std::map<PrinterId, Printer>& printers) {
    const QueuePosition& queuePosition = job.record.queuePosition;
    if (job.record.state != JobState::Queued || queuePosition.held) {
        return {job.record.state == JobState::Queued ? "It is on hold." : ""};
    }
    Wait explanation{queuePosition.tags.empty()
                         ? "There is no printer yet. Add one."
                         : fmt::format("No printer that it may go to has the tags {}.",
                                       fmt::join(queuePosition.tags, ", "))};
    for (const Printer* printer : candidatesFor(job.record, printers)) {
        const auto obstacle = findObstacle(job, *printer);
        if (!obstacle) {
            return {explainBusy(*printer), printer->record.id};
        }
        if (!explanation.overridable) {
            explanation = {
                fmt::format("{} cannot take it. {}", printer->name(), obstacle->describe()),
                printer->record.id, obstacle->mayBeOverridden()};
        }
    }
    return explanation;
}

}  // namespace spinneret::fleet
