#include "server/fleet/recovery.h"

#include <fmt/core.h>

#include <algorithm>

#include "server/model/problem.h"

namespace spinneret::fleet {
namespace {

RecoveryOffer makeOffer(const fs::path& gcode, const JobRecord& job,
                        const gcode::MachineState& start) {
    FileSource file(gcode);
    RecoveryOffer offer{gcode::findLayers(file, start), std::nullopt, job.stoppedZ};
    const auto line = static_cast<std::uint64_t>(job.stoppedLine.value_or(0));
    const auto next = std::ranges::upper_bound(offer.layers, line, {}, &gcode::LayerStart::line);
    if (next != offer.layers.begin()) {
        offer.layer = static_cast<std::size_t>(next - offer.layers.begin());
    }
    return offer;
}

serial::Recovery plan(const fs::path& gcode, const JobRecord& job, const gcode::MachineState& start,
                      std::optional<std::size_t> layer, std::optional<double> nozzleZ) {
    const RecoveryOffer offer = makeOffer(gcode, job, start);
    layer = layer ? layer : offer.layer;
    nozzleZ = nozzleZ ? nozzleZ : offer.nozzleZ;
    if (!layer || *layer < 1 || *layer > offer.layers.size()) {
        throw InputError(
            fmt::format("Give the layer to go on from, from 1 to {}. If nothing was printed yet, "
                        "cancel the job "
                        "and queue it again.",
                        offer.layers.size()));
    }
    if (!nozzleZ) {
        throw InputError(
            "Where the nozzle stands is not known. Give its height above the bed as z.");
    }
    FileSource file(gcode);
    return {gcode::bookmarkBefore(file, offer.layers[*layer - 1].line, start), *nozzleZ};
}

/// Some firmware would stay at the nozzle's height without a word, and print in the air.
void requireWithinReach(const Printer& printer, const gcode::Bookmark& from, double nozzleZ) {
    constexpr double kRounding = 0.005;
    const double layerZ = from.state.machinePosition().z;
    const auto reason = printer.status.unsupported.find(serial::Feature::DescendInRecovery);
    if (reason != printer.status.unsupported.end() && layerZ < nozzleZ - kRounding) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("That layer starts at {:g} mm, below the nozzle's {:g} mm. {}",
                                  layerZ, nozzleZ, reason->second));
    }
}

}  // namespace

Recoveries::Recoveries(Executor& executor, JobRegistry& jobs, PrinterRegistry& printers,
                       Scheduler& scheduler)
    : executor_(executor), jobs_(jobs), printers_(printers), scheduler_(scheduler) {}

Task<RecoveryOffer> Recoveries::offer(JobId id) {
    const JobRecord& job = requireInterrupted(id).record;
    const auto read = [gcode = jobs_.gcodeOf(job), job, start = startOf(job)] {
        return makeOffer(gcode, job, start);
    };
    return executor_.run(WorkPriority::Interactive, read);
}

Task<> Recoveries::recover(JobId id, std::optional<std::size_t> layer,
                           std::optional<double> nozzleZ) {
    const JobRecord record = requireInterrupted(id).record;
    if (record.analysis && (record.analysis->head || record.analysis->axes() != "XYZ")) {
        throw Problem(HttpStatus::Conflict,
                      "A job whose layers are not level cannot be recovered: homing again could "
                      "drive the head through the part. Cancel it.");
    }
    const auto read = [gcode = jobs_.gcodeOf(record), record, start = startOf(record), layer,
                       nozzleZ] {
        return plan(gcode, record, start, layer, nozzleZ);
    };
    const serial::Recovery planned = co_await executor_.run(WorkPriority::Interactive, read);

    // Anything may have happened meanwhile.
    Job& job = requireInterrupted(id);
    Printer& printer = printers_.get(job.record.printer.value_or(0));

    if (printer.isOccupied()) {
        throw Problem(HttpStatus::Conflict, printer.describeBusy());
    }
    if (printer.status.state != serial::PrinterState::Idle || printer.disconnected) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} must be connected and idle first.", printer.name()));
    }
    if (job.record.stoppedZ != record.stoppedZ) {
        throw Problem(HttpStatus::Conflict,
                      "The nozzle was moved meanwhile. Give its height again.");
    }
    if (planned.nozzleZ > printer.machine().bed.z) {
        throw InputError(fmt::format("z is above the {:g} mm that {} reaches.",
                                     printer.machine().bed.z, printer.name()));
    }
    requireWithinReach(printer, planned.bookmark, planned.nozzleZ);
    scheduler_.start(job, printer, planned);
}

gcode::MachineState Recoveries::startOf(const JobRecord& job) {
    return gcode::startUnder(
        pipeline::ruleOf(printers_.get(job.printer.value_or(0)).record.dialect()));
}

Job& Recoveries::requireInterrupted(JobId id) {
    return jobs_.require(id, "recovered",
                         [](JobState state) { return state == JobState::Interrupted; });
}

}  // namespace spinneret::fleet
