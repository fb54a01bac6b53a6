#pragma once

#include <vector>

#include "core/base/bytes.h"
#include "core/base/error.h"

namespace spinneret::vase {

struct ProfilePoint {
    double radius = 0;
    double z = 0;

    bool operator==(const ProfilePoint&) const = default;
};

/// At least two points, joined by straight lines. It starts at z = 0 and never falls.
using Profile = std::vector<ProfilePoint>;

/// Reads `[radius, z]` points, a JSON array of them, two columns from a spreadsheet, or an SVG.
/// Throws InputError that names the point and its line.
Profile readProfile(const NamedBytes& file, Warnings& warnings);

}  // namespace spinneret::vase
