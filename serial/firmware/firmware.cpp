#include "serial/firmware/firmware.h"

#include <algorithm>
#include <array>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

constexpr std::size_t kMostCapabilities = 200;
constexpr std::size_t kLongestName = 120;

/// Values hold blanks and colons, so a value ends only where a known key begins.
constexpr std::array<std::string_view, 8> kKeys{
    "SOURCE_CODE_URL:", "FIRMWARE_URL:", "FIRMWARE_VERSION:", "PROTOCOL_VERSION:",
    "MACHINE_TYPE:",    "KINEMATICS:",   "EXTRUDER_COUNT:",   "UUID:"};

std::optional<std::size_t> extrudersIn(std::string_view line) {
    constexpr std::string_view kKey = "EXTRUDER_COUNT:";
    line.remove_prefix(std::min(line.find(kKey), line.size()));
    const auto count = text::consume(line, kKey) ? text::takeInteger(line) : std::nullopt;
    return count > 0 ? std::optional(static_cast<std::size_t>(*count)) : std::nullopt;
}

}  // namespace

void Abilities::update(const Abilities& newer) {
    limits = newer.limits ? newer.limits : limits;
    arcs = newer.arcs ? newer.arcs : arcs;
    extruders = newer.extruders ? newer.extruders : extruders;
}

bool Firmware::restartsShutdownTimer() const {
    std::string_view version = name_;
    return text::consume(version, "Marlin 2.1.") && text::takeInteger(version) >= 1;
}

void Firmware::readLimits(std::string_view line) {
    if (motion::Limits limits = news_.limits.value_or(motion::Limits{}); limits.readReport(line)) {
        news_.limits = limits;
    }
}

void Firmware::read(std::string_view line) {
    constexpr std::string_view kNameKey = "FIRMWARE_NAME:";
    if (text::consume(line, "Cap:")) {
        const std::string_view capability = text::takeUntil(line, ':');
        if ((line == "0" || line == "1") && capabilities_.size() < kMostCapabilities) {
            capabilities_[std::string(capability)] = line == "1";
            news_.arcs = capability == "ARCS" ? line == "1" : news_.arcs;
        }
    } else if (const std::size_t start = line.find(kNameKey); start != std::string_view::npos) {
        news_.extruders = extrudersIn(line);
        line.remove_prefix(start + kNameKey.size());
        for (const std::string_view key : kKeys) {
            line = line.substr(0, line.find(key));
        }
        name_ = text::printable(text::trim(line.substr(0, kLongestName)));
    } else if (name_.empty() && text::consume(line, "NAME")) {
        name_ = text::printable(
            text::trim(line.substr(std::min<std::size_t>(1, line.size()), kLongestName)));
    }
}

}  // namespace spinneret::serial
