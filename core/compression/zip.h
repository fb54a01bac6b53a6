#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/base/bytes.h"

namespace spinneret::compression {

/// A ZIP file, read with libzip. Nothing in it ever becomes a path. Failures throw InputError.
class Zip {
public:
    struct Entry {
        /// In lower case, and with no leading slash.
        std::string name;
        /// Unpacked, as the archive claims.
        std::uint64_t size = 0;
        std::uint64_t index = 0;
    };

    Zip(std::unique_ptr<SeekableSource> file, const std::string& name);

    const std::vector<Entry>& entries() const {
        return entries_;
    }

    /// Null if there is none.
    const Entry* find(std::string_view name) const;

    /// It may outlive this object. Its checksum is tested when its end is read.
    std::unique_ptr<ByteSource> open(const Entry& entry) const;

private:
    class Handle;
    class EntrySource;

    std::shared_ptr<Handle> handle_;
    std::vector<Entry> entries_;
};

}  // namespace spinneret::compression
