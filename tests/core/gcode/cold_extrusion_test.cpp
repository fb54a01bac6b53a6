#include "core/gcode/cold_extrusion.h"

#include <doctest/doctest.h>

#include "core/text/strings.h"

namespace spinneret::gcode {
namespace {

std::optional<ColdExtrusionCheck::Fault> coldFaultAfter(std::string_view lines) {
    Interpreter printer;
    ColdExtrusionCheck check;
    for (const std::string_view line : text::split(lines, "\n")) {
        const Effect effect = printer.run(Command(line));
        check.read(effect, printer.state());
    }
    return check.findFault(printer.state());
}

}  // namespace

TEST_CASE("a nozzle is cold until its target is high enough and has been awaited") {
    CHECK(coldFaultAfter("G28").value().target == 0);
    CHECK(coldFaultAfter("M109 S120").value().target == 120);
    CHECK(!coldFaultAfter("M109 S120").value().onlyUnawaited);
    CHECK(coldFaultAfter("M104 S210").value().onlyUnawaited);
    CHECK(coldFaultAfter("M190 S210"));
    CHECK(!coldFaultAfter("M109 S210"));
}

TEST_CASE("time heats a nozzle as a wait does") {
    CHECK(coldFaultAfter("M104 S210\nG4 S60"));
    CHECK(!coldFaultAfter("M104 S210\nG4 S121"));
}

TEST_CASE("a small rise of the target needs no wait, and a large one does") {
    CHECK(!coldFaultAfter("M109 S200\nM104 S230"));
    CHECK(coldFaultAfter("M109 S200\nM104 S231").value().onlyUnawaited);
}

TEST_CASE("a nozzle that is turned off prints for a few moves more") {
    CHECK(!coldFaultAfter("M109 S210\nM104 S0\nG4 S19"));
    CHECK(coldFaultAfter("M109 S210\nM104 S0\nG4 S21"));
}

TEST_CASE("a job may allow cold extrusion") {
    CHECK(!coldFaultAfter("M302 P1"));
    CHECK(!coldFaultAfter("M302 S0"));
}

TEST_CASE("a tool shares the hot nozzle unless it has a temperature of its own") {
    CHECK(!coldFaultAfter("M109 S210\nT1"));
    CHECK(coldFaultAfter("M109 S210\nM104 T1 S150\nT1").value().target == 150);
}

TEST_CASE("start code is read for its homing, its heat and a cold purge") {
    const StartCodeEffect sound = readStartCode("G28 ; home\r\nM109 S200\r\nG1 E5");
    CHECK(sound.homesAllAxes);
    CHECK(sound.heats);
    CHECK(!sound.extrudesCold);

    const StartCodeEffect hasty = readStartCode("G28 X Y\nM104 S200\nG1 E5");
    CHECK(!hasty.homesAllAxes);
    CHECK(!hasty.heats);
    CHECK(hasty.extrudesCold);
}

}  // namespace spinneret::gcode
