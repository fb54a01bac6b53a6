#pragma once

#include <optional>
#include <string>

namespace spinneret::serial {

class Firmware;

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
    void noteOverwritten(const Firmware& firmware);

    bool isDue(const Firmware& firmware) const;

    /// The command that is due.
    std::string take(const Firmware& firmware);

private:
    std::optional<Readout> readout_;
    bool due_ = false;
    bool ended_ = true;
    /// The last figures went by M73, and are lost if the firmware turns out not to know it.
    bool wentAsProgress_ = false;
};

}  // namespace spinneret::serial
