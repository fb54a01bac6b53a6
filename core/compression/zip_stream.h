#pragma once

#include <string>

#include "core/base/bytes.h"

namespace spinneret::compression {

/// Writes a ZIP of files that are packed already, one at a time. libzip could not write to a pipe,
/// and would hold all of them.
class ZipStream {
public:
    /// `sink` must outlive it.
    explicit ZipStream(ByteSink& sink) : sink_(sink) {}

    /// Throws LimitError at 4 GiB or 65,535 files.
    void add(std::string_view name, std::string_view bytes);
    void finish();

private:
    ByteSink& sink_;
    std::uint64_t written_ = 0;
    std::uint64_t files_ = 0;
    std::string directory_;
};

}  // namespace spinneret::compression
