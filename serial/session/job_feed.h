#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "serial/session/heat_offsets.h"
#include "serial/session/job_file.h"
#include "serial/session/send_state.h"

namespace spinneret::serial {

/// For each object that is not to be printed, the line of its last plastic. Some slicers never
/// close a label, and the end code must run all the same.
using CancelledObjects = std::map<gcode::ObjectKey, std::uint64_t>;

/// Turns the lines of a job's file into commands: cleaned, with temperature offsets, and around
/// cancelled objects. What is not sent as one command goes into the agenda's queue.
class JobFeed {
public:
    /// Both must outlive the feed.
    JobFeed(SendState& sendState, const MachineLimits& machine)
        : sendState_(sendState), machine_(machine) {}

    /// Reads on from the place of the agenda's job.
    void open(std::shared_ptr<SeekableSource> source);
    void close();

    /// Holds until close(). It is not in the agenda, so it must be told again after a restore.
    void cancelObjects(CancelledObjects objects) {
        cancelled_ = std::move(objects);
    }

    void shiftHeat(HeatOffsets offsets) {
        offsets_ = std::move(offsets);
    }

    /// Reads one line, and returns false at the end of the file. Throws if it cannot be read.
    bool readLine();

    /// The job's next command, once it has been read and until pass(). Otherwise empty.
    const std::string& command() const {
        return command_;
    }

    /// The line last read has been sent or queued.
    void pass();

    /// Whether the rest of the file moves anything. In doubt it does.
    bool movesAgain();

private:
    void takeOtherLine(gcode::LineKind kind, std::string_view line);
    void noteHeat();
    bool isCancelled() const;

    SendState& sendState_;
    const MachineLimits& machine_;
    std::optional<JobFile> file_;
    std::string command_;
    CancelledObjects cancelled_;
    HeatOffsets offsets_;
};

}  // namespace spinneret::serial
