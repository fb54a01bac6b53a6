#pragma once

#include <cstdint>
#include <string>

#include "core/base/bytes.h"

namespace spinneret::compression {

/// Writes a ZIP file from front to back, with ZIP64's fields only where it needs them. libzip could
/// not write to a pipe, and would need every file at once.
class ZipWriter {
public:
    /// `sink` must outlive it.
    explicit ZipWriter(ByteSink& sink) : sink_(sink) {}

    /// As it is, for a file that is packed already.
    void store(std::string_view name, std::string_view bytes);
    /// In pieces, for a file of any size.
    void deflate(std::string_view name, SeekableSource& source);
    void finish();

private:
    struct Entry;

    void begin(const Entry& entry);
    void list(const Entry& entry);
    void write(std::string_view bytes);

    ByteSink& sink_;
    std::uint64_t written_ = 0;
    std::uint64_t files_ = 0;
    std::string directory_;
};

}  // namespace spinneret::compression
