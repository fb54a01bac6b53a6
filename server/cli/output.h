#pragma once

#include <functional>
#include <string>

#include "core/base/bytes.h"

/// Where a command's result goes.
namespace spinneret::cli {

/// Throws InputError if the two name one file.
void requireNotOutput(const std::string& input, const std::string& output);

/// Empty or "-" is standard output. A file appears whole, or not at all if `produce` throws.
void writeOutput(const std::string& output, const std::function<void(ByteSink&)>& produce);

}  // namespace spinneret::cli
