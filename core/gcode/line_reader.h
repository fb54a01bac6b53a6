#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/bytes.h"

namespace spinneret::gcode {

/// Splits a job into lines, in constant memory. A line ends at LF, CR or CR LF.
class LineReader {
public:
    /// Only the start of a longer line is kept. Comments can be that long; commands cannot.
    static constexpr std::size_t kKeptBytes = 4096;

    /// `source` must outlive the reader.
    explicit LineReader(ByteSource& source);

    /// The next line without its end, valid until the next call.
    std::optional<std::string_view> next();

    /// The number of the line last returned, from 1.
    std::uint64_t lineNumber() const {
        return lineNumber_;
    }

private:
    bool refill();

    ByteSource& source_;
    std::vector<char> buffer_;
    std::string_view unread_;
    /// A line that spans two reads is put together here.
    std::string joined_;
    std::uint64_t lineNumber_ = 0;
    bool afterCarriageReturn_ = false;
};

}  // namespace spinneret::gcode
