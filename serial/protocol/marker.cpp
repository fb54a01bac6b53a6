#include "serial/protocol/marker.h"

#include <fmt/core.h>

#include "core/text/strings.h"

namespace spinneret::serial {

std::string Marker::next() {
    // Unnumbered, one wrong bit can make either of these M1 or M18. The last two words then keep
    // that from waiting for a person, or from releasing any motor but the extruder's.
    if (!echo_) {
        return "M105 P1 E";
    }
    // The step changes several digits, so one damaged byte cannot turn a token into the next.
    serial_ = (serial_ + 111'111) % kTokens;
    token_ = fmt::format("sync{:06}", serial_);
    return fmt::format("M118 {} P1 E", token_);
}

bool Marker::isAnsweredBy(const Reply& reply) const {
    if (!echo_) {
        return reply.kind == ReplyKind::Ok && reply.temperatures;
    }
    // Firmware without M118 repeats the token too, as an unknown command.
    return !token_.empty() && text::contains(reply.line, token_);
}

}  // namespace spinneret::serial
