#pragma once

#include <doctest/doctest.h>

#include <cstdlib>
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

inline std::string readWhole(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    REQUIRE_MESSAGE(file.good(), path.string());
    return {std::istreambuf_iterator<char>(file), {}};
}

/// A file from tests/data.
inline std::string readData(const std::string& name) {
    return readWhole(std::filesystem::path(DATA_FOLDER) / name);
}

/// Other people's files, which the repository may not hold.
inline std::filesystem::path sharedFolder() {
    const char* given = std::getenv("SPINNERET_SHARED");
    return given != nullptr ? given : SHARED_FOLDER;
}

/// A file from ../shared, for a TEST_CASE("name" * test::NeedsShared()).
inline std::string readShared(const std::string& name) {
    return readWhole(sharedFolder() / name);
}

/// Skips a test where ../shared is absent. ctest finds it by its suite, and lists it by itself.
struct NeedsShared {
    void fill(auto& testCase) const {
        doctest::test_suite("shared").fill(testCase);
        doctest::skip(!std::filesystem::exists(sharedFolder())).fill(testCase);
    }
};

}  // namespace spinneret::test
