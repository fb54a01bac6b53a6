#pragma once

#include <string_view>

#include "core/gcode/interpreter.h"
#include "serial/firmware/script.h"

/// The commands that mean the same in every dialect that has them.
namespace spinneret::serial {

inline constexpr const char* kAskIdentity = "M115";
inline constexpr const char* kAskLimits = "M503";
inline constexpr const char* kAskTemperatures = "M105";
inline constexpr const char* kAskCard = "M27";
/// Firmware that does not know the `C` answers as for M27.
inline constexpr const char* kAskCardFile = "M27 C";
inline constexpr const char* kReportTemperatures = "M155 S1";
inline constexpr const char* kFinishMoves = "M400";
inline constexpr const char* kDoNothing = "G4 P0";
/// For a firmware whose dialect is not known yet. It does no harm where it is unknown.
inline constexpr const char* kBreakWait = "M108";
inline constexpr const char* kEmergencyStop = "M112";
inline constexpr const char* kPauseAndPark = "M601";
inline constexpr const char* kResumeFromPark = "M602";

/// The firmware halts, with its heaters off, after 15 minutes with no move and no new M85. That
/// covers a host that dies for good.
inline constexpr const char* kArmShutdown = "M85 S900";
/// For a command that may block for longer than that.
inline constexpr const char* kPutOffShutdown = "M85 S7200";
inline constexpr const char* kDisarmShutdown = "M85 S0";
/// For a week. With `S0`, which means for ever, moves stop restarting the timer of M85 on some
/// firmware.
inline constexpr const char* kHoldMotors = "M84 S604800";

inline constexpr const char* kLiftSoftEndstops = "M211 S0";
inline constexpr const char* kRestoreSoftEndstops = "M211 S1";

std::string dwellCommand(double seconds);
std::string babystepCommand(double z);
/// `choice` counts from 0 in a prompt's buttons.
std::string answerCommand(std::size_t choice);
/// Sets the target that a command such as M109 sets, and does not wait.
std::string withoutWait(const gcode::Command& waiting);

/// What a command can block on, for as long as it takes.
enum class Blocker { Nothing, Heat, Person, Pin };

Blocker blockerOf(const gcode::Command& command, const gcode::Effect& effect);

/// Whether the firmware acts on it on receipt, also behind a command that blocks.
bool actsEarly(const gcode::Command& command);
bool resumesFromPark(const gcode::Command& command);
bool tunesHeater(const gcode::Command& command);
bool cutsPower(const gcode::Command& command);
bool setsMotorTimeout(const gcode::Command& command);
bool changesLimits(const gcode::Command& command);
bool setsSpeedFactor(const gcode::Command& command);
bool showsProgress(const gcode::Command& command);
bool selectsInches(const gcode::Command& command);
bool setsTemperatureUnit(const gcode::Command& command);
bool isLinearMove(const gcode::Command& command);
bool isArc(const gcode::Command& command);
bool homes(const gcode::Command& command);
bool setsPosition(const gcode::Command& command);
/// Firmware retraction, in either direction.
bool isFirmwareRetraction(const gcode::Command& command);
bool probesBed(const gcode::Command& command);

/// Probing, cleaning and parking start from where the head is. So may any unknown G command.
bool startsFromHeadPosition(const gcode::Command& command);

/// A quick test on the text, which spares most of a job's lines from being parsed once more.
bool maySetHeat(std::string_view command);

/// Whether it is a question that the firmware answers at once, unless it is at work by itself.
bool isPoll(std::string_view command);

/// Whether it is routine that no person wants to read.
bool isHousekeeping(std::string_view command);

}  // namespace spinneret::serial
