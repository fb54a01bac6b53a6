#include "server/fleet/controls.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::fleet::controls {

using text::formatDecimal;

serial::Script jog(const Vec3& by, double speed) {
    std::string move = "G1";
    for (const auto& [letter, distance] : {std::pair{'X', by.x}, {'Y', by.y}, {'Z', by.z}}) {
        move += distance == 0 ? "" : fmt::format(" {}{}", letter, formatDecimal(distance));
    }
    return {"G91", move + " F" + formatDecimal(speed * 60)};
}

serial::Script home(const std::string& axes) {
    std::string command = "G28";
    for (const char axis : axes) {
        command += fmt::format(" {}", axis);
    }
    return {command};
}

serial::Script extrude(double length, double speed) {
    return {"M83", fmt::format("G1 E{} F{}", formatDecimal(length), formatDecimal(speed * 60))};
}

std::string heat(const std::string& heater, double celsius) {
    if (heater == "bed" || heater == "chamber") {
        return fmt::format("{} S{}", heater == "bed" ? "M140" : "M141", formatDecimal(celsius));
    }
    if (heater.size() != 5 || !heater.starts_with("tool") || !text::isDigit(heater.back())) {
        throw InputError(fmt::format("There is no heater {}.", text::quote(heater)));
    }
    return fmt::format("M104 T{} S{}", heater.back(), formatDecimal(celsius));
}

std::string fan(double speed) {
    return speed > 0 ? "M106 S" + formatDecimal(speed, 0) : "M107";
}

std::string speedFactor(double percent) {
    return "M220 S" + formatDecimal(percent, 0);
}

std::string flowFactor(double percent) {
    return "M221 S" + formatDecimal(percent, 0);
}

}  // namespace spinneret::fleet::controls
