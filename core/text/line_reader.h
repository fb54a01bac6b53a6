#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/bytes.h"

namespace spinneret::text {

/// A place between two lines of a file.
struct ReadPosition {
    std::uint64_t offset = 0;
    /// How many lines come before it.
    std::uint64_t line = 0;
    /// An LF that comes next belongs to the line before.
    bool afterCarriageReturn = false;
};

/// Splits a job into lines, in constant memory. A line ends at LF, CR or CR LF.
class LineReader {
public:
    /// Only the start of a longer line is kept. A thumbnail in a comment can be nearly as long.
    static constexpr std::size_t kKeptBytes = 1'048'576;

    /// `source` must outlive the reader, and stand at `start`.
    explicit LineReader(ByteSource& source, const ReadPosition& start = {});

    /// The next line without its end, valid until the next call.
    std::optional<std::string_view> next();

    /// The number of the line last returned, from 1.
    std::uint64_t lineNumber() const {
        return lineNumber_;
    }

    /// Just after the line last returned.
    ReadPosition position() const {
        return {bytesRead_ - unread_.size(), lineNumber_, afterCarriageReturn_};
    }

private:
    bool refill();

    ByteSource& source_;
    std::vector<char> buffer_;
    std::string_view unread_;
    /// A line that spans two reads is put together here.
    std::string joined_;
    std::uint64_t bytesRead_;
    std::uint64_t lineNumber_;
    bool afterCarriageReturn_;
    bool holdsCr_ = false;
};

}  // namespace spinneret::text
