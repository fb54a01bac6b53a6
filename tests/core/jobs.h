#pragma once

#include <fmt/core.h>

#include <cmath>
#include <string>
#include <vector>

#include "core/analysis/analysis.h"
#include "core/containers/container.h"
#include "core/gcode/job_reader.h"

namespace spinneret::test {

/// Five lines that home and heat, and leave E relative.
inline const std::string kStart = "G28\nM190 S60\nM109 S210\nG90\nM83\n";
inline const std::string kEnd = "M104 S0\nM140 S0\n";

inline analysis::Analysis analyzeText(const std::string& text, const motion::Limits& limits = {},
                                      gcode::KnownRule rule = {}) {
    StringSource source(text);
    return analysis::analyze(source, "job.gcode", limits, rule);
}

inline containers::OpenedJob openBytes(const std::string& bytes,
                                       std::optional<std::uint64_t> plate = {}) {
    return containers::openJob(std::make_unique<StringSource>(bytes), "job", plate);
}

inline std::string unpack(const std::string& bytes, std::optional<std::uint64_t> plate = {}) {
    StringSink sink;
    copyAll(*openBytes(bytes, plate).gcode, sink);
    return sink.bytes();
}

inline std::vector<std::string> commandsOf(const std::string& text) {
    StringSource source(text);
    gcode::JobReader reader(source);
    std::vector<std::string> commands;
    while (const gcode::JobLine* line = reader.next()) {
        if (line->kind == gcode::LineKind::Command) {
            commands.push_back(line->cleaned);
        }
    }
    return commands;
}

/// Goes round X 100, Y 100 from Z 0.2 up, with relative E. `heightAt` gets the turns so far.
inline std::string spiral(double radius, int sides, int turns, const auto& heightAt) {
    std::string text =
        fmt::format("G1 X{:.3f} Y100 Z{:.3f} F3000\n", 100 + radius, 0.2 + heightAt(0.0));
    for (int side = 1; side <= sides * turns; ++side) {
        const double turn = static_cast<double>(side) / sides;
        text += fmt::format("G1 X{:.3f} Y{:.3f} Z{:.3f} E{:.5f}\n",
                            100 + radius * std::cos(turn * kFullTurn),
                            100 + radius * std::sin(turn * kFullTurn), 0.2 + heightAt(turn),
                            0.033 * radius * kFullTurn / sides);
    }
    return text;
}

inline std::string circle(double radius, int sides) {
    return spiral(radius, sides, 1, [](double) { return 0.0; });
}

}  // namespace spinneret::test
