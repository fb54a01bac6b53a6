#pragma once

#include <memory>
#include <string>

#include "core/base/bytes.h"

namespace spinneret::compression {

/// What `source` unpacks to. Several members, as `cat` joins them, are read one after another.
std::unique_ptr<ByteSource> openGzip(std::unique_ptr<ByteSource> source, std::string name);

}  // namespace spinneret::compression
