#include "serial/protocol/framing.h"

#include <algorithm>

#include "core/gcode/command.h"
#include "core/text/strings.h"
#include "serial/protocol/reply.h"

namespace spinneret::serial {

int checksum(std::string_view bytes) {
    int sum = 0;
    for (const char c : bytes) {
        sum ^= static_cast<unsigned char>(c);
    }
    return sum;
}

void appendFramed(std::string& out, std::int64_t number, std::string_view command) {
    const std::size_t start = out.size();
    out += 'N';
    out += std::to_string(number);
    out += ' ';
    out += command;
    const int sum = checksum(std::string_view(out).substr(start));
    out += '*';
    out += std::to_string(sum);
    out += '\n';
}

void defuseEcho(std::string& command) {
    if (!command.starts_with('M')) {
        return;
    }
    const gcode::Command parsed(command);
    if (!parsed.is('M', 118)) {
        return;
    }
    // Up to three options come first: A1 and E1 add a prefix, and P<n> picks a port.
    std::string_view echoed = parsed.message();
    while (echoed.size() > 2 && text::contains("AEP", echoed.substr(0, 1)) &&
           text::isDigit(echoed[1])) {
        echoed = text::trim(echoed.substr(2));
    }
    while (!echoed.empty()) {
        const std::string_view piece = takeReply(echoed);
        const Reply forged = parseReply(piece);
        // A job may ask the host for an action in this way.
        if ((forged.kind != ReplyKind::Other && forged.kind != ReplyKind::Action) ||
            forged.temperatures) {
            const auto start = static_cast<std::size_t>(piece.data() - command.data());
            // What follows could be taken for further replies.
            command.resize(start + piece.size());
            command.insert(start, "_");
            command.resize(std::min(command.size(), gcode::kLongestCommand));
            return;
        }
    }
}

}  // namespace spinneret::serial
