#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

namespace spinneret {

struct Program {
    /// The first is looked up in PATH. No shell sees any of them.
    std::vector<std::string> words;
    /// It runs there, and its output goes to a file there.
    std::filesystem::path folder;
    std::chrono::seconds timeLimit{};
    std::uint64_t largestFile = 0;
    /// If so, what ends this process's group ends it too, and a stop spares its children.
    bool sharesGroup = false;
    /// Called many times a second, with the memory that it and its children hold.
    std::function<void(std::uint64_t residentBytes)> whileRunning;

    std::filesystem::path log() const {
        return folder / (sharesGroup ? "inner.log" : "output.log");
    }
};

/// Runs a program to its end, at the calling thread's priority. A stop ends it and its children.
/// Returns what went wrong, as the end of a sentence about it, with its last words.
std::optional<std::string> runProgram(const Program& program, const std::stop_token& stop);

/// The end of what it wrote, as the end of such a sentence.
std::string logTailOf(const Program& program);

}  // namespace spinneret
