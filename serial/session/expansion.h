#pragma once

#include <vector>

#include "serial/firmware/firmware.h"
#include "serial/session/send_state.h"

namespace spinneret::serial {

/// The steps to send in place of one command, or none if it is sent as it is. Some commands wait
/// for long, undo a guard, or mean a pause that this firmware would not make.
///
/// `command` and `effect` are those of `step`, which has not been applied to `sendState` yet.
std::vector<Step> expand(const Step& step, const gcode::Command& command,
                         const gcode::Effect& effect, const SendState& sendState,
                         const Firmware& firmware);

/// The checkpoint at which the host pauses in place of `line`.
Step hostPauseFor(std::string_view line, bool fromJob);

}  // namespace spinneret::serial
