#include "core/gcode/line_reader.h"

#include <algorithm>
#include <utility>

#include "core/text/encoding.h"
#include "core/text/strings.h"

namespace spinneret::gcode {
namespace {

constexpr std::size_t kBufferBytes = 16'384;

bool endsLine(char c) {
    return c == '\n' || c == '\r';
}

}  // namespace

LineReader::LineReader(ByteSource& source, const ReadPosition& start)
    : source_(source),
      buffer_(kBufferBytes),
      bytesRead_(start.offset),
      lineNumber_(start.line),
      afterCarriageReturn_(start.afterCarriageReturn) {}

std::optional<std::string_view> LineReader::next() {
    joined_.clear();
    std::string_view line;
    while (true) {
        if (unread_.empty() && !refill()) {
            if (joined_.empty()) {
                return std::nullopt;
            }
            line = joined_;
            break;
        }
        if (std::exchange(afterCarriageReturn_, false) && text::consume(unread_, "\n")) {
            continue;
        }
        const std::string_view piece(unread_.begin(), std::ranges::find_if(unread_, endsLine));
        unread_.remove_prefix(piece.size());
        line = piece.substr(0, kKeptBytes - joined_.size());
        if (unread_.empty() || !joined_.empty()) {
            joined_ += line;
            line = joined_;
        }
        if (!unread_.empty()) {
            afterCarriageReturn_ = unread_.front() == '\r';
            unread_.remove_prefix(1);
            break;
        }
    }
    ++lineNumber_;
    // Files that were joined together have byte order marks in the middle too.
    text::consume(line, text::kUtf8Bom);
    return line;
}

bool LineReader::refill() {
    unread_ = {buffer_.data(), source_.read(buffer_)};
    bytesRead_ += unread_.size();
    return !unread_.empty();
}

}  // namespace spinneret::gcode
