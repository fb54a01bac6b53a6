#pragma once

#include "core/runtime/files.h"

/// A data folder as one ZIP file. Failures throw InputError.
namespace spinneret::store {

/// A daemon may go on working in the folder meanwhile. Returns how many files it holds.
std::size_t backUp(const fs::path& folder, const fs::path& archive);

/// Into a folder that holds nothing. No bed counts as clear afterwards.
std::size_t restore(const fs::path& archive, const fs::path& folder);

/// Throws InputError unless it is this user's. What root left there, the server could not read.
void requireOwner(const fs::path& path);

}  // namespace spinneret::store
