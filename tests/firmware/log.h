#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <string_view>

#include "tests/firmware/chip.h"

namespace emulator {

/// A file of lines that start with the board's time. It can be read while it grows.
class Log {
public:
    Log(const Chip& chip, const std::filesystem::path& path) : chip_(chip), file_(path) {}

    void add(std::string_view line) {
        file_ << fmt::format("{:.3f} {}\n", chip_.seconds(), line);
    }

    void flush() {
        file_.flush();
    }

private:
    const Chip& chip_;
    std::ofstream file_;
};

}  // namespace emulator
