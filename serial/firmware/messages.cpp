#include "serial/firmware/messages.h"

#include <algorithm>
#include <array>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

using text::consume;

struct TroubleWords {
    /// How the message opens, in lower case and without `echo:` or `Error:`.
    std::string_view opening;
    Trouble trouble;
};

constexpr std::array kTroubles{
    TroubleWords{"probing failed", Trouble::Probing},
    TroubleWords{"z-probe failed", Trouble::Probing},
    TroubleWords{"homing failed", Trouble::Probing},
    TroubleWords{"failed to reach target", Trouble::Probing},
    TroubleWords{"stop called because", Trouble::Probing},
    TroubleWords{"fan speed e", Trouble::Hardware},
    TroubleWords{"hotend fan speed is lower", Trouble::Hardware},
    TroubleWords{"extruder fan speed is lower", Trouble::Hardware},
    TroubleWords{"print fan speed is lower", Trouble::Hardware},
    TroubleWords{"temp measurement error", Trouble::Hardware},
    // Prusa's thermal model. As an error, the same words are fatal.
    TroubleWords{"printer stopped due to errors", Trouble::Hardware},
    TroubleWords{"too long extrusion prevented", Trouble::MoveLost},
    TroubleWords{"g2/g3 bad parameters", Trouble::MoveLost},
    TroubleWords{"g5 requires", Trouble::MoveLost},
    TroubleWords{"cold extrusion prevented", Trouble::ColdExtrusion},
};

/// In mm. An endstop that triggers this near to 0 has shifted nothing.
constexpr double kAtHome = 2;

/// Reads the rest of `endstops hit:  X:12.50`.
bool hitsAwayFromHome(std::string_view axes) {
    for (text::takeUntil(axes, ':'); !axes.empty(); text::takeUntil(axes, ':')) {
        if (text::takeDecimal(axes) > kAtHome) {
            return true;
        }
    }
    return false;
}

std::optional<CardReport> parseCount(std::string_view count) {
    const std::int64_t bytes = text::takeInteger(count).value_or(-1);
    const std::int64_t size = consume(count, "/") ? text::takeInteger(count).value_or(-1) : -1;
    if (bytes < 0 || size < 0) {
        return std::nullopt;
    }
    return CardReport{CardReport::Kind::Count, static_cast<std::uint64_t>(bytes),
                      static_cast<std::uint64_t>(size)};
}

}  // namespace

Trouble troubleIn(const Reply& reply) {
    if (reply.kind != ReplyKind::Other || reply.temperatures) {
        return Trouble::None;
    }
    const std::string lower = text::toLower(reply.line);
    std::string_view message = lower;
    for (const std::string_view prefix : {"echo:", "error:", "!!"}) {
        consume(message, prefix);
        message = text::trim(message);
    }
    if (message.starts_with("home ") && message.ends_with(" first")) {
        return Trouble::NotHomed;
    }
    if (consume(message, "endstops hit:")) {
        return hitsAwayFromHome(message) ? Trouble::EndstopHit : Trouble::None;
    }
    if (text::contains(message.substr(0, message.find('"')), " driver error detected")) {
        return Trouble::Hardware;
    }
    const auto* const found = std::ranges::find_if(
        kTroubles, [&](const TroubleWords& words) { return message.starts_with(words.opening); });
    return found == kTroubles.end() ? Trouble::None : found->trouble;
}

bool asksForFilament(const Reply& reply) {
    std::string_view line = reply.line;
    return consume(line, "echo:") &&
           (line.starts_with("Insert filament and ") || line.starts_with("Press button ") ||
            line.starts_with("Send M108 to "));
}

std::optional<CardReport> parseCardReport(std::string_view line) {
    using Kind = CardReport::Kind;
    consume(line, "echo:");
    // Creality calls the card TF.
    if (consume(line, "SD printing byte ") || consume(line, "TF printing byte ")) {
        return parseCount(line);
    }
    if (line.starts_with("Not SD printing") || line.starts_with("Not TF printing")) {
        return CardReport{Kind::NotPrinting};
    }
    if (line == "SD print paused" || line == "Print saved") {
        return CardReport{Kind::Paused};
    }
    if (consume(line, "File opened:")) {
        return CardReport{Kind::Opened, 0, 0, text::trim(line.substr(0, line.rfind("Size:")))};
    }
    if (consume(line, "Current file: ") && line != "(no file)") {
        // The long name follows the short one, where the firmware has both.
        const std::string_view shortName = text::takeUntil(line, ' ');
        return CardReport{Kind::Name, 0, 0, line.empty() ? shortName : line};
    }
    return line.starts_with("Done printing file") ? std::optional(CardReport{Kind::Finished})
                                                  : std::nullopt;
}

std::optional<bool> tuningIn(std::string_view line) {
    consume(line, "echo:");
    if (consume(line, "PID Autotune") || consume(line, "MPC Autotune")) {
        return text::contains(line, "start");
    }
    return line.starts_with("bias:") ? std::optional(true) : std::nullopt;
}

bool isChatter(const Reply& reply) {
    const bool answersProgress =
        reply.line.starts_with("NORMAL MODE:") || reply.line.starts_with("SILENT MODE:");
    return reply.temperatures || reply.kind == ReplyKind::Ok || reply.kind == ReplyKind::Busy ||
           reply.kind == ReplyKind::BusyForUser || reply.kind == ReplyKind::Wait ||
           reply.line.starts_with("sync") || answersProgress;
}

}  // namespace spinneret::serial
