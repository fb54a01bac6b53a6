#pragma once

#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>
#include <functional>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>

namespace spinneret::test {

/// The message of what `action` throws, or "(nothing thrown)".
inline std::string errorOf(const std::function<void()>& action) {
    try {
        action();
    } catch (const std::exception& error) {
        return error.what();
    }
    return "(nothing thrown)";
}

inline void checkContains(const std::string& text, const std::string& part) {
    INFO("text: ", text, "\nwanted: ", part);
    CHECK(text.find(part) != std::string::npos);
}

/// ASCII text as UTF-16.
inline std::string toUtf16(std::string_view ascii, bool bigEndian, bool withBom) {
    std::string wide;
    if (withBom) {
        wide = bigEndian ? "\xFE\xFF" : "\xFF\xFE";
    }
    for (const char c : ascii) {
        wide += bigEndian ? '\0' : c;
        wide += bigEndian ? c : '\0';
    }
    return wide;
}

/// A file from ../shared. Where that is absent, says that the test is skipped.
inline std::optional<std::string> readShared(const std::string& name) {
    if (!std::filesystem::exists(SHARED_FOLDER)) {
        MESSAGE("skipped, because ../shared is absent: ", name);
        return std::nullopt;
    }
    std::ifstream file(std::string(SHARED_FOLDER) + "/" + name, std::ios::binary);
    REQUIRE(file.good());
    return std::string(std::istreambuf_iterator<char>(file), {});
}

}  // namespace spinneret::test
