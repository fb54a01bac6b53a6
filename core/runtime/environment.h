#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

namespace spinneret {

/// Empty if it is not set.
inline std::string environmentVariable(const char* name) {
    const char* value = std::getenv(name);
    return value == nullptr ? "" : value;
}

/// Spinneret's folder below the XDG base that `variable` names, or below `inHome` without it.
inline std::filesystem::path xdgFolder(const char* variable, const char* inHome) {
    const std::filesystem::path base = environmentVariable(variable);
    const std::filesystem::path home = environmentVariable("HOME");
    return (base.is_absolute() ? base : home / inHome) / "spinneret";
}

}  // namespace spinneret
