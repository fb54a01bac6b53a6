#include "serial/protocol/reply.h"

#include <algorithm>
#include <array>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

using text::consume;
using text::contains;
using text::trim;

/// Most `Error:` lines only complain. These words mark the ones after which nothing prints.
constexpr std::array<std::string_view, 9> kFatalWords{
    "halted",  "kill",    "system stopped", "printer stopped",    "thermal runaway",
    "mintemp", "maxtemp", "heating failed", "thermal malfunction"};

std::optional<std::int64_t> firstNumber(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_of("0123456789"), text.size()));
    return text::takeInteger(text);
}

/// Whether `line` starts with `word` as a word of its own.
bool startsWithWord(std::string_view line, std::string_view word) {
    return line.starts_with(word) && (line.size() == word.size() || line[word.size()] == ' ');
}

/// A booting board often sends noise first, on the same line.
bool announcesBoot(std::string_view line) {
    if (!line.ends_with("start")) {
        return false;
    }
    line.remove_suffix(std::string_view("start").size());
    return line.empty() || !std::ranges::all_of(line, text::isPrintableAscii);
}

void readError(Reply& reply, std::string_view message) {
    reply.text = trim(message);
    const std::string lower = text::toLower(message);
    const std::size_t lastLine = lower.rfind("last line");
    if (lastLine != std::string::npos) {
        reply.kind = ReplyKind::LineError;
        reply.number = firstNumber(message.substr(lastLine));
    } else if (std::ranges::any_of(kFatalWords, [&](auto word) { return contains(lower, word); })) {
        reply.kind = ReplyKind::Fatal;
    }
}

void readEcho(Reply& reply, std::string_view message) {
    if (consume(message, "busy:")) {
        reply.kind = contains(message, "paused") ? ReplyKind::BusyForUser : ReplyKind::Busy;
    } else if (message.starts_with("Unknown ") && contains(message, ":")) {
        reply.kind = ReplyKind::UnknownCommand;
        text::takeUntil(message, ':');
        message = trim(message);
        consume(message, "\"");
        reply.text = text::takeUntil(message, '"');
    }
}

}  // namespace

Reply parseReply(std::string_view line) {
    Reply reply;
    reply.line = trim(line);
    std::string_view rest = reply.line;
    if (startsWithWord(rest, "ok")) {
        reply.kind = ReplyKind::Ok;
        if (contains(rest, ":")) {
            reply.temperatures = parseTemperatures(rest.substr(2));
        }
    } else if (rest.starts_with("Resend") || startsWithWord(rest, "rs")) {
        reply.number = firstNumber(rest);
        reply.kind = reply.number ? ReplyKind::Resend : ReplyKind::LineError;
    } else if (consume(rest, "Error:") || consume(rest, "error:")) {
        readError(reply, rest);
    } else if (rest == "wait") {
        reply.kind = ReplyKind::Wait;
    } else if (announcesBoot(rest)) {
        reply.kind = ReplyKind::Start;
    } else {
        reply.temperatures = parseTemperatures(rest);
        consume(rest, "echo:");
        readEcho(reply, trim(rest));
    }
    return reply;
}

}  // namespace spinneret::serial
