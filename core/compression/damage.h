#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string_view>

#include "core/base/error.h"
#include "core/text/strings.h"

/// How every container's reader says no.
namespace spinneret::compression {

[[noreturn]] inline void refuseDamaged(std::string_view name, std::string_view cause) {
    throw InputError(fmt::format("{} is damaged: {}. Export or copy it again.", name, cause));
}

[[noreturn]] inline void refuseCutOff(std::string_view name, std::string_view where) {
    throw InputError(fmt::format("{} is cut off {}. Export or copy it again.", name, where));
}

[[noreturn]] inline void refuseTooLarge(std::string_view name, std::uint64_t limit) {
    throw LimitError(
        fmt::format("{} unpacks to more than the limit of {}.", name, text::formatBytes(limit)));
}

}  // namespace spinneret::compression
