#pragma once

#include <cstdint>
#include <string>

#include "core/base/names.h"

namespace spinneret::analysis {

enum class Level { Warning, Error };
inline constexpr EnumNames<Level, 2> kLevelNames{{"warning", "error"}};

/// What a finding is about, where that changes how it is treated.
enum class Topic {
    General,
    /// These two fall away on a printer whose start script homes, or heats.
    Homing,
    Heating,
    /// These cannot be overridden.
    TooHot,
    TooLong,
    /// The G-code could not be generated or post-processed for this printer.
    NotMade,
    /// The job says that it needs another head than the printer has.
    Head,
};
inline constexpr EnumNames<Topic, 7> kTopicNames{
    {"general", "homing", "heating", "tooHot", "tooLong", "notMade", "head"}};

/// Something in a job that a person should know before it prints. An error keeps it from starting.
struct Finding {
    Level level = Level::Warning;
    /// 0 if it belongs to no one line.
    std::uint64_t line = 0;
    std::string message;
    Topic topic = Topic::General;

    bool operator==(const Finding&) const = default;

    bool mayBeOverridden() const {
        return topic < Topic::TooHot;
    }

    /// The message after its line number.
    std::string describe() const {
        return line == 0 ? message : "Line " + std::to_string(line) + ": " + message;
    }
};

}  // namespace spinneret::analysis
