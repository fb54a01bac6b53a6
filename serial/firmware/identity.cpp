#include "serial/firmware/identity.h"

#include <algorithm>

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

void Identity::read(std::string_view line) {
    constexpr std::string_view kNameKey = "FIRMWARE_NAME:";
    if (text::consume(line, "Cap:")) {
        const std::string_view capability = text::takeUntil(line, ':');
        if ((line == "0" || line == "1") && capabilities_.size() < kMostCapabilities) {
            capabilities_[std::string(capability)] = line == "1";
        }
    } else if (const std::size_t start = line.find(kNameKey); start != std::string_view::npos) {
        extruders_ = extrudersIn(line);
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

Identity::Version Identity::version() const {
    for (std::string_view rest = name_; !rest.empty();) {
        rest.remove_prefix(std::min(rest.find_first_of("0123456789"), rest.size()));
        const auto major = text::takeInteger(rest);
        if (!major) {
            break;
        }
        if (text::consume(rest, ".")) {
            const std::int64_t minor = text::takeInteger(rest).value_or(0);
            const auto patch = text::consume(rest, ".") ? text::takeInteger(rest) : std::nullopt;
            return {*major, minor, patch.value_or(0)};
        }
    }
    return {};
}

std::optional<bool> Identity::capability(std::string_view name) const {
    const auto found = capabilities_.find(name);
    return found == capabilities_.end() ? std::nullopt : std::optional(found->second);
}

Dialect Identity::dialect() const {
    const std::string lower = text::toLower(name_);
    if (text::contains(lower, "prusa-firmware")) {
        return text::contains(lower, "buddy") ? Dialect::Buddy : Dialect::Prusa;
    }
    return text::contains(lower, "marlin") ? marlinDialect() : Dialect::Generic;
}

/// Vendors put their own numbers in the name: the Ender 3 S1 calls its 2.0.8 "V3.0.3". Few touch
/// the list of capabilities, which has grown with each release, so that counts first.
Dialect Identity::marlinDialect() const {
    const auto lists = [this](std::string_view name) {
        return capability(name).has_value();
    };
    const Version stated = version();
    const bool statesLate = stated >= Version{2, 1, 1} && stated < Version{2, 2, 0};
    if (lists("PRINT_JOB")) {
        if (lists("BINARY_FILE_TRANSFER") || lists("PROMPT_SUPPORT") || lists("SDCARD")) {
            return statesLate && lists("HOST_ACTION_COMMANDS") ? Dialect::Marlin21
                                                               : Dialect::Marlin20;
        }
        const bool late = lists("VOLUMETRIC") || lists("THERMAL_PROTECTION");
        return late ? Dialect::Marlin119 : Dialect::Creality116;
    }
    if (stated[0] == 2 && stated[1] <= 1) {
        return statesLate ? Dialect::Marlin21 : Dialect::Marlin20;
    }
    if (stated[0] != 1 || stated[1] != 1) {
        return text::contains(name_, "Creality 3D") ? Dialect::Creality116 : Dialect::Generic;
    }
    if (stated[2] == 0) {
        return Dialect::Marlin110;
    }
    return stated[2] <= 6 ? Dialect::Creality116 : Dialect::Marlin119;
}

}  // namespace spinneret::serial
