#pragma once

#include <optional>

#include "core/motion/limits.h"
#include "serial/firmware/dialect.h"

namespace spinneret::serial {

/// What jobs must be fitted to. What a firmware has not told is absent.
struct Capabilities {
    std::optional<motion::Limits> limits;
    std::optional<bool> arcs;
    std::optional<std::size_t> extruders;
    /// As it was detected, whichever one an admin has set.
    std::optional<Dialect> dialect;

    bool operator==(const Capabilities&) const = default;

    /// Takes over what `newer` knows.
    void update(const Capabilities& newer) {
        limits = newer.limits ? newer.limits : limits;
        arcs = newer.arcs ? newer.arcs : arcs;
        extruders = newer.extruders ? newer.extruders : extruders;
        dialect = newer.dialect ? newer.dialect : dialect;
    }
};

}  // namespace spinneret::serial
