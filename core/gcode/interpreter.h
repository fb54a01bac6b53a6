#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/base/names.h"
#include "core/gcode/arc.h"
#include "core/gcode/command.h"
#include "core/geometry/vec3.h"
#include "core/machine/machine_limits.h"

namespace spinneret::gcode {

inline constexpr std::size_t kMaxTools = 8;
inline constexpr double kMmPerInch = 25.4;

using Rotary = std::array<double, kRotaryLetters.size()>;

/// What G90 and G91 do to the extruder's mode. The numbers are stored.
enum class ExtruderRule : std::uint8_t {
    /// Marlin 2: they set it too, whatever M82 or M83 has said.
    FollowsAxes = 0,
    /// Marlin 1.1: E is relative while G91 or M83 holds.
    RelativeIfEither = 1,
    /// Prusa-Firmware: only M82 and M83 set it.
    Independent = 2,
};
inline constexpr EnumNames<ExtruderRule, 3> kExtruderRuleNames{
    {"followsAxes", "relativeIfEither", "independent"}};

/// A laser or a spindle.
struct Beam {
    /// 3 or 4 after that M code, 5 once it is off again, and 0 if it was never on.
    std::uint8_t code = 0;
    /// `M3 I`: moves carry the power.
    bool isInline = false;
    /// 'S' or 'O', or NUL for the firmware's default power.
    char powerWord = '\0';
    double power = 0;

    bool isOn() const {
        return code == 3 || code == 4;
    }

    bool operator==(const Beam&) const = default;
};

/// What the commands so far have made of a Marlin printer. Lengths are mm and heat is °C, whatever
/// units the commands used.
struct MachineState {
    /// In the coordinates that the job uses.
    Vec3 position;
    /// What G92 has added to the machine's own coordinates.
    Vec3 shift;
    /// Whether an axis is surely where `position` says. Homing and probing end at places that
    /// only the firmware knows.
    std::array<bool, 3> located{};
    /// In degrees, by kRotaryLetters, and what G92 has added to them.
    Rotary rotary{};
    Rotary rotaryShift{};
    /// In the machine's own coordinates.
    double highestExtrusion = 0;
    double extruderPosition = 0;
    double mmPerMinute = 1500;
    bool relativeMoves = false;
    /// Follows from the three below.
    bool relativeExtrusion = false;
    ExtruderRule extruderRule = ExtruderRule::FollowsAxes;
    /// M83 has come since the last M82.
    bool extruderSetRelative = false;
    /// G90 or G91 has come since the last M82 or M83.
    bool axesSetLast = false;
    bool inches = false;
    /// 'C', 'F' or 'K'.
    char temperatureUnit = 'C';
    std::uint8_t tool = 0;
    /// All tools feed one nozzle, whose target is the first of `nozzleTargets`.
    bool sharesNozzle = false;
    std::array<double, kMaxTools> nozzleTargets{};
    double bedTarget = 0;
    double chamberTarget = 0;
    /// From 0 to 255.
    double fan = 0;
    /// A bit for each further fan that has been turned on, by its number.
    std::uint8_t otherFans = 0;
    Beam beam;
    /// Coolant or air assist, between M7 or M8 and M9.
    bool coolant = false;
    /// As M302 has set them.
    double coldestExtrusion = kColdestExtrusion;
    bool extrudesCold = false;
    /// M220, as a factor.
    double speedFactor = 1;
    /// The job has probed the bed, or turned a stored mesh on.
    bool levelling = false;
    /// What `M220 B` has put by for `M220 R`.
    double savedSpeedFactor = 1;
    /// M221, as a factor.
    double flowFactor = 1;
    /// The mm of filament in one unit of E, which M200 can make a mm³.
    double filamentPerE = 1;
    /// How far each tool's filament has been pulled back by moves.
    std::array<double, kMaxTools> retracted{};
    /// How far the last retraction went.
    double lastRetraction = 0;
    /// Between G10 and G11.
    bool firmwareRetracted = false;
    bool usesFirmwareRetraction = false;

    /// The index of the active tool's nozzle.
    std::size_t nozzle() const {
        return sharesNozzle ? 0 : tool;
    }

    /// Also works out anew whether E is relative.
    void setExtruderRule(ExtruderRule rule);

    Vec3 machinePosition() const {
        return position - shift;
    }

    /// In the machine's own degrees. 0 for a letter that is no rotary axis.
    double angleOf(char letter) const {
        const std::size_t axis = kRotaryLetters.find(letter);
        return axis < rotary.size() ? rotary.at(axis) - rotaryShift.at(axis) : 0;
    }

    /// The same in the degrees that the job uses.
    double declaredAngleOf(char letter) const {
        const std::size_t axis = kRotaryLetters.find(letter);
        return axis < rotary.size() ? rotary.at(axis) : 0;
    }

    bool isLocated() const {
        return located[0] && located[1] && located[2];
    }
};

struct Move {
    /// In the machine's own coordinates.
    Vec3 from;
    Vec3 to;
    std::optional<Arc> arc;
    double length = 0;
    /// Filament pushed, or pulled back if negative.
    double filament = 0;
    /// It goes straight up or down, and only undoes a retraction.
    bool onlyPrimes = false;
    /// The degrees of the rotary axis that turns furthest, and its place in kRotaryLetters.
    double swing = 0;
    std::uint8_t swungAxis = 0;

    bool extrudes() const {
        return filament > 0 && length > 0 && !onlyPrimes;
    }

    /// Grows `box` to hold the whole way.
    void extend(Box& box) const {
        box.include(from);
        box.include(to);
        if (arc) {
            arc->extend(box);
        }
    }

    /// Calls `visit(end)` for each straight piece that Marlin makes of it.
    void forEachPiece(const auto& visit) const {
        if (arc) {
            arc->cut(arc->chords(), [&](const Vec3& end, std::size_t) { visit(end); });
        } else {
            visit(to);
        }
    }
};

enum class Heater { Nozzle, Bed, Chamber };

struct HeatRequest {
    Heater heater = Heater::Nozzle;
    std::size_t tool = 0;
    double celsius = 0;
    bool waits = false;
    /// `M109 R..` also waits for a heater that is too hot.
    bool waitsToCool = false;
    /// The most that it can lead to, which autotemp's `B` raises above `celsius`.
    double peak = 0;

    /// A chamber has the bed's limit.
    double limitOn(const MachineLimits& machine) const {
        return heater == Heater::Nozzle ? machine.maxNozzleTemp : machine.maxBedTemp;
    }
};

/// What one command does.
struct Effect {
    std::optional<Move> move;
    std::optional<HeatRequest> heat;
    /// For a move at its feed rate, with no acceleration or speed factor, or for a dwell.
    double seconds = 0;
    /// A G10 or G11 that is no repeat.
    bool switchesRetraction = false;
};

/// The one place that knows what a G-code command does.
class Interpreter {
public:
    Interpreter() = default;
    explicit Interpreter(const MachineState& state) : state_(state) {}

    Effect run(const Command& command);

    const MachineState& state() const {
        return state_;
    }

private:
    Effect runG(const Command& command);
    Effect runM(const Command& command);
    Effect move(const Command& command);
    void turnHead(const Command& command, Move& move);
    void feedFilament(double amount);
    Effect switchRetraction(bool retracted);
    void switchFan(const Command& command);
    void switchBeam(const Command& command);
    void setSpeedFactor(const Command& command);
    void setVolumetric(const Command& command);
    Effect heat(const Command& command, Heater heater, bool waits);
    Effect tune(const Command& command) const;
    void home(const Command& command);
    void setPosition(const Command& command);
    std::optional<double> length(const Command& command, char letter) const;

    MachineState state_;
};

}  // namespace spinneret::gcode
