#include "serial/protocol/reply.h"

#include "serial/firmware/identity.h"
#include "serial/protocol/framing.h"
#include "tests/support/checks.h"

using namespace spinneret::serial;

namespace {

Temperatures after(std::initializer_list<const char*> lines) {
    Temperatures temperatures;
    for (const char* line : lines) {
        temperatures.update(parseReply(line).temperatures.value(), 0);
    }
    return temperatures;
}

}  // namespace

TEST_CASE("a line is framed with its number and checksum") {
    std::string out;
    appendFramed(out, 1, "G1 X5");
    CHECK(out == "N1 G1 X5*100\n");
}

TEST_CASE("each reply is told for what it is") {
    const std::vector<std::pair<std::string, ReplyKind>> cases{
        {"ok", ReplyKind::Ok},
        {"ok N1 P14 B3", ReplyKind::Ok},
        {"okay", ReplyKind::Other},
        {"start", ReplyKind::Start},
        {"//action:start", ReplyKind::Action},
        {"echo:busy: processing", ReplyKind::Busy},
        {"echo:busy: paused for user", ReplyKind::BusyForUser},
        {"wait", ReplyKind::Wait},
        {"Resend: 4", ReplyKind::Resend},
        {"Error:checksum mismatch, Last Line: 3", ReplyKind::LineError},
        {"echo:Unknown command: \"G999\"", ReplyKind::UnknownCommand},
        {"Error:G2/G3 bad parameters", ReplyKind::Other},
        {"Error:Thermal Runaway, system stopped! Heater_ID: E0", ReplyKind::Fatal},
        {"Error:Printer halted. kill() called!", ReplyKind::Fatal},
        {"Error:Printer stopped due to errors. Fix the error and use M999", ReplyKind::Fatal},
    };
    for (const auto& known : cases) {
        CHECK_MESSAGE(parseReply(known.first).kind == known.second, known.first);
    }
    CHECK(parseReply("Error:Line Number is not Last Line Number+1, Last Line: 56").number == 56);
    CHECK(parseReply("Resend: 57").number == 57);
    CHECK(parseReply("Error:No Checksum with line number, Last Line: 3").number == 3);
}

TEST_CASE("temperatures are read from M105, reports and heat waits") {
    const Temperatures polled = after({"ok T:24.96 /200.00 B:25.00 /60.00 @:0 B@:0"});
    CHECK(polled.tools[0] == Reading{24.96, 200});
    CHECK(polled.bed == Reading{25, 60});
    CHECK(!polled.chamber.actual);

    const Temperatures two =
        after({" T:60.5 /60 B:25 /0 C:24 /0 T0:24.9 /0 T1:60.5 /60 @:16 @0:0"});
    CHECK(two.toolCount() == 2);
    CHECK(two.tools[0] == Reading{24.9, 0});
    CHECK(two.tools[1] == Reading{60.5, 60});
    CHECK(two.chamber == Reading{24, 0});

    CHECK(parseReply(" T:27.73 /200.00 B:24.96 /0.00 @:127 B@:0 W:?").temperatures->waiting);
    CHECK(!parseReply(" T:27.73 /200.00 B:24.96 /0.00 @:127 B@:0").temperatures->waiting);
    CHECK(!parseReply("X:100.00 Y:0.00 Z:0.00 E:0.00 Count X:8000 B:3").temperatures);
    CHECK(!parseReply("ok N1 P14 B3").temperatures);
}

TEST_CASE("M115's values may hold blanks and colons") {
    Identity firmware;
    firmware.read("FIRMWARE_NAME:Marlin 2.1 (Oct 1 2024 10:11:12) SOURCE_CODE_URL:x UUID:1");
    firmware.read("Cap:AUTOREPORT_TEMP:1");
    firmware.read("Cap:SDCARD:0");
    CHECK(firmware.name() == "Marlin 2.1 (Oct 1 2024 10:11:12)");
    CHECK(firmware.capability("AUTOREPORT_TEMP").value_or(false));
    CHECK(!firmware.capability("SDCARD").value_or(false));
}
