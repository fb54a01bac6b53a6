#include "serial/driver/job_feed.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/gcode/command.h"

namespace spinneret::serial {

bool JobFeed::next(std::string& command) {
    while (const auto line = reader_.next()) {
        const gcode::LineKind kind = gcode::cleanLine(*line, command);
        if (kind == gcode::LineKind::Command) {
            return true;
        }
        if (kind == gcode::LineKind::TooLong) {
            throw InputError(fmt::format("line {} is too long for Marlin", lineNumber()));
        }
    }
    return false;
}

}  // namespace spinneret::serial
