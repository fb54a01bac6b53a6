#pragma once

#include <span>
#include <string>

#include "core/base/bytes.h"

namespace spinneret::compression {

/// A ZIP archive of files that are small enough to be held together.
std::string makeZip(std::span<const NamedBytes> files);

}  // namespace spinneret::compression
