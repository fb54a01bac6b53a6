#include "serial/protocol/reply.h"

#include <algorithm>
#include <array>
#include <span>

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

/// After these, some firmware sends no `ok`, and some glues it to the end of the line.
constexpr std::array<std::string_view, 3> kCardEndings{"File deleted", "Deletion failed",
                                                       "Done saving file"};

constexpr std::array<std::string_view, 2> kActionOpenings{"//action:", "// action:"};
constexpr std::array<std::string_view, 4> kOtherOpenings{"ok", "echo:", "Error:", "Resend:"};

/// These hold no free text, so what follows them is another reply. Longer ones come first.
constexpr std::array<std::string_view, 4> kClosedReplies{"ok", "wait", "echo:busy: processing",
                                                         "echo:busy: paused for user"};
constexpr std::array<std::string_view, 7> kClosedActions{
    "paused", "pause", "resumed", "resume", "cancel", "prompt_show", "prompt_end"};

bool consumeAny(std::string_view& text, const auto& prefixes) {
    return std::ranges::any_of(prefixes, [&](auto prefix) { return consume(text, prefix); });
}

bool opensReply(std::string_view text) {
    return consumeAny(text, kActionOpenings) || consumeAny(text, kOtherOpenings);
}

std::size_t findAny(std::string_view text, const auto& parts) {
    std::size_t first = text.size();
    for (const std::string_view part : parts) {
        first = std::min(first, text.find(part, 1));
    }
    return first;
}

std::size_t firstReplyLength(std::string_view line) {
    std::string_view rest = line;
    const bool isAction = consumeAny(rest, kActionOpenings);
    const bool closed =
        isAction ? consumeAny(rest, kClosedActions) : consumeAny(rest, kClosedReplies);
    if (closed && (opensReply(trim(rest)) || (isAction && parseTemperatures(rest)))) {
        return line.size() - rest.size();
    }
    if (isAction || rest.empty()) {
        return line.size();
    }
    // A report that is cut off by an `ok` is parseReply()'s to judge.
    const std::size_t next = std::min(findAny(line, kActionOpenings),
                                      findAny(line, std::span(kOtherOpenings).subspan(1)));
    if (next < line.size() && (closed || parseTemperatures(line.substr(0, next)))) {
        return next;
    }
    // What the firmware quotes is a command of ours.
    const std::size_t action = findAny(line, kActionOpenings);
    const std::string_view before = line.substr(0, action);
    return contains(before, "\"") || before.starts_with("Unknown") ? line.size() : action;
}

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

bool soundsFatal(std::string_view message) {
    const std::string lower = text::toLower(message);
    return std::ranges::any_of(kFatalWords, [&](auto word) { return contains(lower, word); });
}

void readOk(Reply& reply, std::string_view extras) {
    reply.kind = ReplyKind::Ok;
    for (extras = trim(extras); !extras.empty(); extras = trim(extras)) {
        const std::string_view rest = extras;
        const std::string_view word = text::takeUntil(extras, ' ');
        if (contains(word, ":")) {
            reply.temperatures = parseTemperatures(rest);
            return;
        }
        const auto value = text::parseInteger(word.substr(1));
        if (word.front() == 'N') {
            reply.number = value;
        } else if (word.front() == 'P') {
            reply.freeBlocks = value;
        } else if (word.front() == 'B') {
            reply.freeSlots = value;
        }
    }
}

void readError(Reply& reply, std::string_view message) {
    reply.text = trim(message);
    const std::size_t lastLine = text::toLower(message).rfind("last line");
    if (lastLine != std::string::npos) {
        reply.kind = ReplyKind::LineError;
        reply.number = firstNumber(message.substr(lastLine));
    } else if (soundsFatal(message)) {
        reply.kind = ReplyKind::Fatal;
    }
}

/// A report can be cut off by an `ok`, so neither its last figure nor a line end can be trusted.
void readReport(Reply& reply, const TemperatureReport& report) {
    const std::size_t ok = reply.line.find("ok");
    if (ok != std::string_view::npos && startsWithWord(reply.line.substr(ok), "ok")) {
        readOk(reply, reply.line.substr(ok + 2));
    } else {
        reply.temperatures = report;
    }
}

void readMessage(Reply& reply, std::string_view message) {
    const auto opens = [message](std::string_view words) {
        return message.starts_with(words);
    };
    if (consume(message, "busy:")) {
        reply.kind = contains(message, "paused") ? ReplyKind::BusyForUser : ReplyKind::Busy;
    } else if (opens("Unknown ") && contains(message, ":")) {
        reply.kind = ReplyKind::UnknownCommand;
        text::takeUntil(message, ':');
        message = trim(message);
        consume(message, "\"");
        reply.text = text::takeUntil(message, '"');
    } else if (opens("Full RX Buffer") || opens("RX timeout")) {
        reply.kind = ReplyKind::LineError;
    } else if (std::ranges::any_of(kCardEndings, opens)) {
        reply.kind = ReplyKind::DoubtfulOk;
    }
}

}  // namespace

Reply parseReply(std::string_view line) {
    Reply reply;
    reply.line = trim(line);
    std::string_view rest = reply.line;
    if (startsWithWord(rest, "ok")) {
        readOk(reply, rest.substr(2));
    } else if (rest.starts_with("Resend") || startsWithWord(rest, "rs")) {
        reply.number = firstNumber(rest);
        reply.kind = reply.number ? ReplyKind::Resend : ReplyKind::LineError;
    } else if (consume(rest, "Error:") || consume(rest, "error:") || consume(rest, ": ")) {
        // Old Marlin breaks an error after the heater's number, and goes on with a colon.
        readError(reply, rest);
    } else if (consume(rest, "!!") || consume(rest, "fatal:")) {
        reply.kind = ReplyKind::Fatal;
        reply.text = trim(rest);
    } else if (consume(rest, "//action:") || consume(rest, "// action:")) {
        reply.kind = ReplyKind::Action;
        reply.text = trim(rest);
    } else if (rest == "wait") {
        reply.kind = ReplyKind::Wait;
    } else if (announcesBoot(rest)) {
        reply.kind = ReplyKind::Start;
    } else if (const auto report = parseTemperatures(rest)) {
        readReport(reply, *report);
    } else {
        consume(rest, "echo:");
        readMessage(reply, trim(rest));
    }
    return reply;
}

std::string_view takeReply(std::string_view& line) {
    line = trim(line);
    const std::string_view first = line.substr(0, firstReplyLength(line));
    line.remove_prefix(first.size());
    return first;
}

std::optional<Vec3> parsePosition(std::string_view line) {
    consume(line, "ok ");
    Vec3 position;
    for (const auto& [key, axis] :
         {std::pair{"X:", &Vec3::x}, {"Y:", &Vec3::y}, {"Z:", &Vec3::z}}) {
        line = trim(line);
        const bool keyed = consume(line, key);
        line = trim(line);
        const auto value = keyed ? text::takeDecimal(line) : std::nullopt;
        if (!value) {
            return std::nullopt;
        }
        position.*axis = *value;
    }
    return position;
}

}  // namespace spinneret::serial
