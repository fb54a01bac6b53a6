#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/bytes.h"
#include "core/base/geometry.h"
#include "core/base/machine.h"
#include "core/base/names.h"

namespace spinneret::gcode {

enum class Level { Warning, Error };
inline constexpr EnumNames<Level, 2> kLevelNames{{"warning", "error"}};

struct Finding {
    Level level = Level::Warning;
    /// 0 if it belongs to no one line.
    std::uint64_t line = 0;
    std::string message;

    bool operator==(const Finding&) const = default;
};

/// The highest temperature that a job asks of a heater.
struct Peak {
    double celsius = 0;
    std::uint64_t line = 0;
};

/// What one pass over a job says about it, whatever the printer.
struct Analysis {
    std::uint64_t commands = 0;
    /// Moves at their feed rates, and dwells. Acceleration and heating are not counted.
    double seconds = 0;
    double filamentMm = 0;
    std::uint64_t layers = 0;
    /// Where the nozzle lays plastic.
    Box plastic;
    Peak nozzle;
    Peak bed;
    std::vector<Finding> findings;
};

/// Throws InputError if the start of a file shows that it is not G-code. `whole` says that `head`
/// is all of it.
void requireGcodeStart(std::string_view head, bool whole, std::string_view name);

/// Throws InputError, naming `name` and the line, if no printer could take the job.
Analysis analyze(ByteSource& source, std::string_view name);

/// Says which temperature is above the machine's limit, if one is.
std::optional<Finding> findExcessHeat(const Analysis& analysis, const MachineLimits& machine);

/// Says where the plastic leaves the machine's bed, if it does. A purge line may lie just off it.
std::optional<Finding> findOverreach(const Analysis& analysis, const MachineLimits& machine);

}  // namespace spinneret::gcode
