#include "core/gcode/checked_source.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/gcode/command.h"
#include "core/text/line_reader.h"
#include "core/text/strings.h"

namespace spinneret::gcode {
namespace {

using namespace std::string_view_literals;

/// `whole` says that `head` is all of the file.
void requireGcodeStart(std::string_view head, bool whole, std::string_view name) {
    if (whole && text::trim(head).empty()) {
        throw InputError(fmt::format("{} is empty.", name));
    }
    if (text::contains(head, "\0"sv)) {
        refuseAsNoGcode(name, "it holds binary data");
    }
    StringSource source{std::string(head)};
    text::LineReader reader(source);
    std::string command;
    std::optional<std::string> firstForeign;
    while (const auto line = reader.next()) {
        const LineKind kind = cleanLine(*line, command);
        if (kind == LineKind::Command || kind == LineKind::TooLong) {
            return;
        }
        if (kind == LineKind::Foreign && !firstForeign) {
            firstForeign = fmt::format("line {} is {}, and no G, M or T command follows",
                                       reader.lineNumber(), text::quote(*line));
        }
    }
    // Thumbnails can fill the whole head with comments.
    if (whole || firstForeign) {
        refuseAsNoGcode(name, firstForeign.value_or("it holds only comments"));
    }
}

std::string readCheckedHead(ByteSource& source, std::string_view name) {
    std::string head = readUpTo(source, kPieceBytes);
    requireGcodeStart(head, head.size() < kPieceBytes, name);
    return head;
}

}  // namespace

void refuseAsNoGcode(std::string_view name, std::string_view reason) {
    throw InputError(fmt::format("{} is not a G-code file: {}.", name, reason));
}

CheckedSource::CheckedSource(ByteSource& source, std::string_view name)
    : source_(source), head_(readCheckedHead(source, name)) {}

std::size_t CheckedSource::read(std::span<char> buffer) {
    const std::size_t replayed = head_.read(buffer);
    return replayed > 0 ? replayed : source_.read(buffer);
}

}  // namespace spinneret::gcode
