// The moves that take the place of a cancelled object's.
#include <algorithm>
#include <cmath>

#include "serial/firmware/script_parts.h"
#include "serial/firmware/scripts.h"

namespace spinneret::serial {
namespace {

using gcode::MachineState;

constexpr double kHover = 1;
/// In mid-print, where a slow travel oozes.
constexpr std::string_view kCrossingFeed = "F7200";

/// Writes moves from a state on, and follows them, so that each can be left out if it is not
/// needed.
class Mover {
public:
    explicit Mover(const MachineState& start) : printer_(start), beam_(start.beam) {}

    const MachineState& state() const {
        return printer_.state();
    }

    void add(const std::string& command) {
        script_.push_back(command);
        printer_.run(gcode::Command(command));
    }

    void retractTo(double depth) {
        const double feed = state().retracted.at(state().tool) - depth;
        if (std::abs(feed) >= kFinestStep) {
            useMillimetres();
            add("M83");
            add(fmt::format("G1 E{} {}", decimal(feed), kFilamentFeed));
        }
    }

    /// As the job last did, by moves or by the firmware.
    void retractLike(const MachineState& job) {
        if (job.usesFirmwareRetraction) {
            retractByFirmware(true);
        } else {
            retractTo(std::max(std::min(job.lastRetraction, kLongestRetraction),
                               state().retracted.at(state().tool)));
        }
    }

    void retractByFirmware(bool retracted) {
        if (state().firmwareRetracted != retracted) {
            add(retracted ? "G10" : "G11");
        }
    }

    /// Takes `axes` to where `wanted` has them. An axis whose place the file has never named can
    /// only be moved by the step that the file has made.
    void goTo(const MachineState& wanted, std::string_view axes, std::string_view feed) {
        const Vec3 step = wanted.machinePosition() - state().machinePosition();
        std::string places;
        std::string steps;
        for (const char letter : axes) {
            const auto axis = static_cast<std::size_t>(letter - 'X');
            const auto coordinate = kCoordinates.at(axis);
            const bool differs = std::abs(step.*coordinate) >= kFinestStep;
            if (wanted.located.at(axis) && (differs || !state().located.at(axis))) {
                places +=
                    fmt::format("{}{} ", letter, decimal((state().position + step).*coordinate));
            } else if (differs) {
                steps += fmt::format("{}{} ", letter, decimal(step.*coordinate));
            }
        }
        move(places, false, feed);
        move(steps, true, feed);
    }

    /// `z` is in the machine's coordinates.
    void riseTo(MachineState wanted, double z) {
        wanted.position.z = std::max(state().machinePosition().z, z) + wanted.shift.z;
        goTo(wanted, "Z", kLiftFeed);
    }

    void useMillimetres() {
        if (state().inches) {
            add("G21");
        }
    }

    Script finish(const MachineState& wanted) {
        if (script_.empty()) {
            return {};
        }
        Script whole = beamOffScript(beam_);
        append(whole, script_);
        restoreModes(whole, wanted);
        append(whole, beamOnScript(beam_));
        return whole;
    }

private:
    void move(const std::string& words, bool relative, std::string_view feed) {
        if (words.empty()) {
            return;
        }
        useMillimetres();
        if (state().relativeMoves != relative) {
            add(relative ? "G91" : "G90");
        }
        add(fmt::format("G1 {}{}", words, feed));
    }

    gcode::Interpreter printer_;
    gcode::Beam beam_;
    Script script_;
};

}  // namespace

Script standOffScript(const MachineState& wanted, const MachineState& current) {
    Mover mover(current);
    mover.retractTo(std::max(wanted.retracted.at(wanted.tool), current.retracted.at(current.tool)));
    mover.retractByFirmware(wanted.firmwareRetracted || current.firmwareRetracted);
    mover.riseTo(wanted, wanted.machinePosition().z);
    return mover.finish(wanted);
}

Script hoverScript(const MachineState& wanted, const MachineState& current) {
    Mover mover(current);
    mover.retractLike(wanted);
    mover.riseTo(wanted, wanted.machinePosition().z + kHover);
    return mover.finish(wanted);
}

Script rejoinScript(const MachineState& wanted, const MachineState& current, double ceiling) {
    Mover mover(current);
    mover.useMillimetres();
    if (wanted.machinePosition() != current.machinePosition() ||
        wanted.located != current.located) {
        mover.retractLike(wanted);
        mover.riseTo(wanted, ceiling);
        mover.goTo(wanted, "XY", kCrossingFeed);
        mover.goTo(wanted, "Z", kLiftFeed);
    }
    mover.retractByFirmware(wanted.firmwareRetracted);
    mover.retractTo(wanted.retracted.at(wanted.tool));
    if (wanted.shift != current.shift) {
        mover.add(declare(wanted.position));
    }
    mover.add("G92 E" + decimal(wanted.extruderPosition));
    return mover.finish(wanted);
}

}  // namespace spinneret::serial
