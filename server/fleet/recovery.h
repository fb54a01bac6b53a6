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

/// Guided recovery of interrupted jobs. Use it only on the main loop. Each `then` gets a function
/// that gives the result or throws the refusal, after a worker has read the job's file.
class Recoveries {
public:
    Recoveries(EventLoop& loop, JobRegistry& jobs, PrinterRegistry& printers, Scheduler& scheduler);

    void offer(JobId id, std::function<void(Outcome<RecoveryOffer>)> then);

    /// What is not given is taken from the offer.
    void recover(JobId id, std::optional<std::size_t> layer, std::optional<double> nozzleZ,
                 std::function<void(const Callback& begin)> then);

private:
    Job& requireInterrupted(JobId id);
    gcode::MachineState startOf(const store::JobRecord& job);

    JobRegistry& jobs_;
    PrinterRegistry& printers_;
    Scheduler& scheduler_;
    Workers worker_;
};

}  // namespace spinneret::fleet
