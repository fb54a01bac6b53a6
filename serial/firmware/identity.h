#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "serial/firmware/dialect.h"

namespace spinneret::serial {

/// What a printer says of itself in answer to M115.
class Identity {
public:
    using Version = std::array<std::int64_t, 3>;

    /// Takes what `line` says of the firmware, if anything.
    void read(std::string_view line);

    /// Empty if the firmware gave none.
    const std::string& name() const {
        return name_;
    }

    /// The first number with a point in the name. A part that is missing is 0.
    Version version() const;

    std::optional<std::size_t> extruders() const {
        return extruders_;
    }

    /// As `Cap:<name>:0` or `1` has announced it. Older firmware announces nothing either way.
    std::optional<bool> capability(std::string_view name) const;

    Dialect dialect() const;

private:
    Dialect marlinDialect() const;

    std::string name_;
    std::optional<std::size_t> extruders_;
    std::map<std::string, bool, std::less<>> capabilities_;
};

}  // namespace spinneret::serial
