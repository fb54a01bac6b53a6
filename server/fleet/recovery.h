#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/gcode/layers.h"
#include "server/fleet/scheduler.h"

namespace spinneret::fleet {

/// What a person chooses from, to go on with an interrupted job.
struct RecoveryOffer {
    std::vector<gcode::LayerStart> layers;
    /// The layer that was being printed, from 1, if that is known.
    std::optional<std::size_t> layer;
    /// The height that the nozzle was last sent to, if it has not been moved since.
    std::optional<double> nozzleZ;
};

/// Guided recovery of interrupted jobs. Use it only on the main loop.
class Recoveries {
public:
    Recoveries(Executor& executor, JobRegistry& jobs, PrinterRegistry& printers,
               Scheduler& scheduler);

    Task<RecoveryOffer> offer(JobId id);

    /// What is not given is taken from the offer.
    Task<> recover(JobId id, std::optional<std::size_t> layer, std::optional<double> nozzleZ);

private:
    Job& requireInterrupted(JobId id);
    gcode::MachineState startOf(const JobRecord& job);

    Executor& executor_;
    JobRegistry& jobs_;
    PrinterRegistry& printers_;
    Scheduler& scheduler_;
};

}  // namespace spinneret::fleet
