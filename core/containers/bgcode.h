#pragma once

#include <memory>
#include <string>

#include "core/base/bytes.h"

namespace spinneret::containers {

/// Prusa's binary G-code as text. Its metadata and thumbnails become the comments that a text
/// file would have.
std::unique_ptr<ByteSource> openBgcode(std::unique_ptr<ByteSource> source, std::string name);

}  // namespace spinneret::containers
