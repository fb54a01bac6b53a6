#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "core/analysis/checks.h"
#include "serial/link/values.h"
#include "server/store/alarm_store.h"
#include "server/store/job_store.h"
#include "server/store/printer_store.h"

namespace spinneret::fleet {

struct TemperatureSample {
    std::int64_t time = 0;
    serial::Temperatures temperatures;
};

/// What its jobs are checked against.
analysis::Setup setupOf(const PrinterRecord& printer);

/// Its own chain, and `lines` if its firmware has no arcs.
std::string chainOf(const PrinterRecord& printer);

/// A printer as the main loop knows it: what is stored, and what its link last said.
struct Printer {
    PrinterRecord record;
    serial::PortAddress address;
    serial::Status status;
    serial::Temperatures temperatures;
    /// The last ten minutes, one sample a second at most.
    std::deque<TemperatureSample> history;
    /// Oldest first, until a person clears them.
    std::vector<Alarm> alarms;
    /// The job whose part is being made on it: printing, paused or interrupted.
    std::optional<JobId> job;
    /// A person has asked to disconnect it. Its port stays open until the heaters are off.
    bool disconnected = false;
    /// Until the daemon stops, or the port is changed.
    serial::HeatOffsets offsets;
    /// A job that a client wants started here as soon as it is prepared, clear bed or not.
    std::optional<JobId> reservedJob;
    /// Follows from the record. The queue asks for it for every job.
    analysis::Setup setup = setupOf(record);

    const std::string& name() const {
        return record.settings.name;
    }

    const MachineLimits& machine() const {
        return record.settings.machine;
    }

    /// Stock Marlin's, until its firmware has told its own.
    motion::Limits limits() const {
        return record.capabilities.limits.value_or(motion::Limits{});
    }

    bool isVirtual() const {
        return address.kind == serial::PortAddress::Kind::Virtual;
    }

    /// Whether it is at something of its own that not even a person may print over.
    bool isOccupied() const {
        return status.card || (!status.busy.empty() && !status.heatedByHand);
    }

    std::string describeBusy() const {
        return name() + " is busy. " + status.busy;
    }

    /// Whether a person could start a job on it now, if its bed is clear.
    bool isReady() const {
        return status.state == serial::PrinterState::Idle && !job && !disconnected &&
               record.settings.inService && !isOccupied();
    }

    /// Whether the queue may start one.
    bool isFree() const {
        return isReady() && record.bedClear && !reservedJob && status.busy.empty() &&
               !status.bedInDoubt;
    }
};

}  // namespace spinneret::fleet
