#include "core/machine/head.h"

#include <fmt/core.h>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret {
namespace {

constexpr std::string_view kHeadComment = ";HEAD:";
/// In degrees. A flatter belt printer could not be.
constexpr double kFlattestBelt = 5;

char axisNamed(std::string_view name) {
    return name.size() == 1 && text::contains(kRotaryLetters, name) ? name.front() : '\0';
}

}  // namespace

Vec3 Head::nozzleAxis(const Attitude& attitude) const {
    const double azimuth = toRadians(attitude.turn - 180 - rotationOffset);
    const double tilt = toRadians(attitude.tilt);
    return {std::cos(azimuth) * std::sin(tilt), std::sin(azimuth) * std::sin(tilt), std::cos(tilt)};
}

Vec3 Head::toMachine(const Vec3& point) const {
    const double tilt = toRadians(nozzleTilt);
    return belt ? Vec3{point.x, point.z / std::sin(tilt), point.z / std::tan(tilt) - point.y}
                : point;
}

Vec3 Head::fromMachine(const Vec3& point) const {
    const double tilt = toRadians(nozzleTilt);
    return belt ? Vec3{point.x, point.y * std::cos(tilt) - point.z, point.y * std::sin(tilt)}
                : point;
}

std::string Head::comment() const {
    const auto word = [](std::string_view name, char axis) {
        return axis == '\0' ? "" : fmt::format(" {}={}", name, axis);
    };
    return fmt::format("{}{}{} offset={} nozzleTilt={}{}", kHeadComment,
                       word("rotation", rotationAxis), word("tilt", tiltAxis),
                       text::formatDecimal(rotationOffset), text::formatDecimal(nozzleTilt),
                       belt ? " belt" : "");
}

std::optional<Head> Head::fromComment(std::string_view line) {
    if (!text::consume(line, kHeadComment)) {
        return std::nullopt;
    }
    Head head;
    for (std::string_view value : text::split(line, " ")) {
        const std::string_view name = text::takeUntil(value, '=');
        const double degrees = std::clamp(text::parseNumber(value).value_or(0), -360.0, 360.0);
        head.rotationAxis = name == "rotation" ? axisNamed(value) : head.rotationAxis;
        head.tiltAxis = name == "tilt" ? axisNamed(value) : head.tiltAxis;
        head.rotationOffset = name == "offset" ? degrees : head.rotationOffset;
        head.nozzleTilt = name == "nozzleTilt" ? std::clamp(degrees, 0.0, 90.0) : head.nozzleTilt;
        head.belt = head.belt || name == "belt";
    }
    head.belt = head.belt && head.nozzleTilt >= kFlattestBelt;
    return head;
}

}  // namespace spinneret
