#include "core/text/line_reader.h"

#include <algorithm>
#include <utility>

#include "core/text/encoding.h"
#include "core/text/strings.h"

namespace spinneret::text {
namespace {

constexpr std::size_t kBufferBytes = 16'384;

/// The text before the first line end. Two searches by memchr beat one by a loop.
std::string_view firstLineOf(std::string_view text, bool mayHoldCr) {
    constexpr std::size_t kUsualLine = 256;
    // A file with CR alone must not be searched to its end for each line.
    const std::size_t cr = mayHoldCr ? text.substr(0, kUsualLine).find('\r') : text.size();
    text = text.substr(0, cr);
    text = text.substr(0, text.find('\n'));
    return cr == std::string_view::npos ? text.substr(0, text.find('\r')) : text;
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
        const std::string_view piece = firstLineOf(unread_, holdsCr_);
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
    holdsCr_ = text::contains(unread_, "\r");
    return !unread_.empty();
}

}  // namespace spinneret::text
