#pragma once

#include <string_view>
#include <vector>

#include "core/geometry/vec3.h"

namespace spinneret::vase {

/// The points along one open stroke, from the `d` of an SVG path. Curves become chords no longer
/// than `longestChord`, within reason. Throws InputError with a message that starts in lower case.
std::vector<Vec3> flattenSvgPath(std::string_view data, double longestChord);

/// Removes a number, and the blanks and the comma before it. Throws as above if there is none.
double takeSvgNumber(std::string_view& text);

/// Removes blanks and commas.
void skipSvgSeparators(std::string_view& text);

}  // namespace spinneret::vase
