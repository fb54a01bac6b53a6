#pragma once

#include <optional>
#include <string>

#include "core/gcode/command.h"

namespace spinneret::serial {

/// A job's progress as a printer's display shows it.
struct Readout {
    int percent = 0;
    int minutesLeft = 0;
    /// False for a job that writes messages of its own.
    bool mayUseMessage = true;

    bool operator==(const Readout&) const = default;
};

/// Keeps a printer's display up to date: by M73 if the firmware takes that, and else by M117.
class Display {
public:
    void show(const Readout& readout);

    /// Replaces the figures of a job that has ended, if any were shown.
    void showEnd(bool done);

    /// The job has sent an M73 with its slicer's figures, which ours must replace.
    void noteOverwritten();

    /// The firmware does not know the command.
    void noteUnknown(const gcode::Command& command);

    bool isDue() const {
        return due_ && readout_ && (takesProgress_ || (takesMessage_ && readout_->mayUseMessage));
    }

    /// The command that is due.
    std::string take();

private:
    std::optional<Readout> readout_;
    bool due_ = false;
    bool ended_ = true;
    bool takesProgress_ = true;
    bool takesMessage_ = true;
};

}  // namespace spinneret::serial
