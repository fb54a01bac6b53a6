#include "tests/serial/sim/terminal.h"
#include "tests/support/checks.h"

namespace spinneret::serial::simtest {

using test::checkContains;

TEST_CASE("the simulator boots with a banner and no ok") {
    const Terminal terminal;
    CHECK(terminal.banner.starts_with("start\n"));
    CHECK(count(terminal.banner, "ok\n") == 0);
}

TEST_CASE("the simulator checks numbers and sums as Marlin does") {
    Terminal terminal;
    CHECK(terminal.type("N1 G1 X5*100\n") == "ok\n");
    CHECK(terminal.type("N2 M118 d*1\n") ==
          "Error:checksum mismatch, Last Line: 1\nResend: 2\nok\n");
    CHECK(terminal.type("N2 M118 d\n").starts_with("Error:No Checksum with line number"));
    CHECK(terminal.type(framed(2, "M118 a;b")).starts_with("Error:No Checksum"));
    CHECK(
        terminal.type(framed(2, "M117 " + std::string(90, 'a'))).starts_with("Error:No Checksum"));
    CHECK(terminal.type("N-9\n") ==
          "Error:Line Number is not Last Line Number+1, Last Line: 1\nResend: 2\nok\n");
    CHECK(terminal.type("N1 G1 X5*100\n").empty());
    CHECK(terminal.type("M118 unchecked*1\n") == "unchecked\r\nok\n");
    CHECK(terminal.type("\n; note\n").empty());
    CHECK(terminal.type("G999\n") == "echo:Unknown command: \"G999\"\nok\n");
    CHECK(terminal.type("M104 S2\b\b\b\b\b\b\b\b\n").empty());
}

TEST_CASE("M110 sets the simulator's count, even from inside a message") {
    Terminal terminal;
    terminal.type("M110 N200\n");
    CHECK(terminal.type("M110\n") == "Line: 200\nok\n");
    terminal.type(framed(201, "M117 M110 Now"));
    CHECK(terminal.type("M110\n") == "Line: 0\nok\n");
}

TEST_CASE("the sixteenth move waits for the planner, and M400 for the last") {
    Terminal terminal;
    terminal.type("G91\nG1 F600\n");
    for (int move = 0; move < 15; ++move) {
        CHECK(terminal.type("G1 X10\n", 1ms) == "ok\n");
    }
    CHECK(terminal.type("G1 X10\n", 900ms).empty());
    CHECK(terminal.wait(100ms) == "ok\n");
    const std::string waiting = terminal.type("M400\n", 14'900ms);
    CHECK(count(waiting, "echo:busy: processing\n") == 7);
    CHECK(count(waiting, "ok") == 0);
    CHECK(terminal.wait(200ms) == "ok\n");
}

TEST_CASE("a heater takes time, which the speed factor shortens") {
    Terminal lifelike;
    const std::string heating = lifelike.type("M109 S200\n", 60s);
    checkContains(heating, " T:25.00 /200.00 B:25.00 /0.00 @:127 B@:0 W:?\n");
    CHECK(count(heating, "ok\n") == 0);
    CHECK(lifelike.wait(10s).ends_with("ok\n"));

    Terminal fast({.speed = 100});
    CHECK(fast.type("M109 S200\n", 700ms).ends_with("ok\n"));
    CHECK(fast.type("M104 S400\nM105\n").starts_with("ok\nok T:200.00 /260.00"));
}

TEST_CASE("an emergency stop needs a free slot, unless the firmware has the emergency parser") {
    const std::string fullQueue = "M109 S200\nM117 a\nM117 b\nM117 c\n";
    Terminal stock;
    CHECK(count(stock.type(fullQueue + "M112\n"), "halted") == 0);
    Terminal withSlot;
    CHECK(count(withSlot.type("M109 S200\nM112\n"), "halted") == 1);
    CHECK(withSlot.type("M999\nM105\n").empty());
    Terminal withParser({.build = {.emergencyParser = true}});
    CHECK(count(withParser.type(fullQueue + "M112\n"), "halted") == 1);
}

TEST_CASE("a UART loses what does not fit in 128 bytes, and USB does not") {
    const std::string flood = "G4 S1\nM117 a\nM117 b\nM117 c\n" + std::string(200, '\n');
    Terminal uart({.baud = 115'200});
    uart.type(flood);
    CHECK(uart.printer.overflowedBytes() == 72);
    Terminal usb;
    CHECK(usb.type(flood + "M118 end\n", 2s).ends_with("end\r\nok\n"));
}

TEST_CASE("a flush cuts the line on the wire, whose tail then runs unchecked") {
    Terminal terminal({.baud = 115'200, .loopTime = 300us});
    CHECK(terminal.type("N1 M118 a*0\n" + framed(2, "M118 b")) ==
          "Error:checksum mismatch, Last Line: 0\nResend: 1\nok\nb\r\nok\n");
}

TEST_CASE("the simulator has ADVANCED_OK, reports and the inactivity shutdown") {
    Terminal terminal({.build = {.advancedOk = true}});
    CHECK(terminal.type("N1 G1 X5*100\n", 1ms) == "ok N1 P14 B3\n");
    CHECK(count(terminal.type("M155 S2\n", 7s), " T:25.00 /0.00") == 3);
    CHECK(count(terminal.type("M104 S200\nM85 S5\n", 4s), "halted") == 0);
    CHECK(count(terminal.type("M105\n", 2s), "halted") == 1);
    CHECK(terminal.printer.marlin().heaters().allOff());
}

TEST_CASE("the simulator answers as Marlin 2.1 was seen to") {
    Terminal terminal({.speed = 10});
    CHECK(count(terminal.type("M85 S3\nM109 S200\n", 8s), "halted") == 0);
    CHECK(terminal.type("M85\nM85 S0\n") == "Inactivity timeout 3 s.\nok\nok\n");
    CHECK(terminal.type("G92 Z50\n").starts_with("X:0.00 Y:0.00 Z:50.00 E:0.00 Count"));
    CHECK(terminal.type("G28 X Y R0\n", 1s).starts_with("X:0.00 Y:0.00 Z:50.00"));
    CHECK(terminal.type("G28 X Y\n", 1s).starts_with("X:0.00 Y:0.00 Z:55.00"));
    terminal.type("G1 X100 F600\n", 200ms);
    checkContains(terminal.type("M410\nM114\n", 1s), "X:20.00");
    CHECK(terminal.type("G2 X10\n") == "Error:G2/G3 bad parameters\nok\n");
    CHECK(terminal.type("G2 I20\n").empty());
    CHECK(terminal.wait(2s) == "ok\n");
    CHECK(terminal.type("M118 A1 E1 hi\n") == "echo://hi\r\nok\n");
    CHECK(terminal.type("T1\nM104 S180\nM105\n").starts_with("ok\nok\nok T:200.00 /180.00"));
}

TEST_CASE("the same seed gives the same faults") {
    const auto transcript = [](std::uint32_t seed) {
        Terminal terminal({.faults = {.corruptLine = 0.3, .loseOk = 0.3, .seed = seed}});
        std::string replies;
        for (int line = 0; line < 50; ++line) {
            replies += terminal.type("M118 hello\n");
        }
        return replies;
    };
    CHECK(transcript(1) == transcript(1));
    CHECK(transcript(1) != transcript(2));
}

}  // namespace spinneret::serial::simtest
