#pragma once

#include <functional>
#include <string_view>

#include "core/text/scanner.h"

namespace spinneret::vase {

/// Takes one point as it was written, while the scanner stands on its line.
using PointHandler = std::function<void(std::string_view radius, std::string_view z)>;

/// Finds the points of a profile in either of its spellings: brackets or columns.
void scanPoints(text::Scanner& scanner, const PointHandler& onPoint);

}  // namespace spinneret::vase
