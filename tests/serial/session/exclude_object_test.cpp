#include <fmt/format.h>

#include <random>

#include "core/text/strings.h"
#include "tests/core/jobs.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

/// A bead as it is laid: from where to where, with how much filament, how fast and under what fan.
std::string describe(const gcode::Move& move, const gcode::MachineState& state, double retracted) {
    const auto rounded = [](double value) {
        return std::round(value * 1000) + 0.0;
    };
    return fmt::format("{} {} {} to {} {} {} E{} F{} fan {} short by {} {}", rounded(move.from.x),
                       rounded(move.from.y), rounded(move.from.z), rounded(move.to.x),
                       rounded(move.to.y), rounded(move.to.z), rounded(move.filament),
                       state.mmPerMinute, state.fan, rounded(retracted), state.firmwareRetracted);
}

/// The beads of `lines`, but for those of the object `without`.
Lines extrusionsOf(const Lines& lines, std::optional<gcode::ObjectKey> without = {}) {
    StringSource source(fmt::format("{}\n", fmt::join(lines, "\n")));
    gcode::JobReader reader(source);
    Lines extrusions;
    double retracted = 0;
    while (const gcode::JobLine* line = reader.next()) {
        if (line->extrusion() != nullptr && (!without || !reader.labels().isIn(*without))) {
            extrusions.push_back(describe(*line->extrusion(), reader.state(), retracted));
        }
        retracted = reader.state().retracted[0];
    }
    return extrusions;
}

CancelledObjects cancelling(const Lines& job, std::size_t index) {
    const auto objects = analyzeText(fmt::format("{}\n", fmt::join(job, "\n"))).objects;
    return {{objects.at(index).key, objects.at(index).lastLine}};
}

/// Three squares at X 20, 60 and 100, in one of the ways in which slicers write them.
class Plate {
public:
    explicit Plate(unsigned style)
        : relative_((style & 1U) != 0),
          byFirmware_((style & 2U) != 0),
          resets_((style & 4U) != 0),
          leavesRetracted_((style & 8U) != 0) {
        lines = {"G28", "M109 S200", relative_ ? "M83" : "M82"};
        for (int layer = 1; layer <= 4; ++layer) {
            for (int object = 0; object < 3; ++object) {
                addSquare(layer, object);
            }
        }
        lines.insert(lines.end(), {"G91", "G1 Z10", "G90", "G1 X0 Y200", "M104 S0"});
    }

    Lines lines;

private:
    std::string feed(double amount) {
        fed_ += amount;
        return fmt::format("E{:.5f}", relative_ ? amount : fed_);
    }

    void retract() {
        lines.push_back(byFirmware_ ? "G10" : "G1 F2100 " + feed(-0.8));
        if (resets_) {
            lines.emplace_back("G92 E0");
            fed_ = 0;
        }
    }

    void addSquare(int layer, int object) {
        const int x = 20 + 40 * object;
        if (leavesRetracted_) {
            retract();
        }
        lines.push_back(fmt::format(";MESH:{}", object));
        if (!leavesRetracted_) {
            retract();
        }
        lines.push_back(fmt::format("G1 Z{} F600", layer + 0.5));
        lines.push_back(fmt::format("G1 X{} Y50 F9000", x));
        lines.push_back(fmt::format("G1 Z{}", layer));
        lines.push_back(byFirmware_ ? "G11" : "G1 " + feed(0.8));
        lines.push_back(fmt::format("M106 S{}", 10 * layer + object));
        lines.push_back(fmt::format("G1 X{} {} F{}", x + 10, feed(0.3), 1200 + layer));
        lines.push_back(fmt::format("G3 Y60 J5 {}", feed(0.5)));
        lines.push_back(fmt::format("G1 X{} {}", x, feed(0.3)));
    }

    bool relative_;
    bool byFirmware_;
    bool resets_;
    bool leavesRetracted_;
    double fed_ = 0;
};

/// What the printer was sent. The simulator, like stock Marlin, does not run G10 and G11.
Lines sentTo(const Rig& rig) {
    Lines sent;
    std::int64_t newest = 0;
    for (std::string_view line : text::split(rig.written, "\n")) {
        const auto number =
            text::consume(line, "N") ? std::stoll(std::string(text::takeUntil(line, ' '))) : 0;
        if (number > newest) {
            newest = number;
            sent.emplace_back(text::takeUntil(line, '*'));
        }
    }
    return sent;
}

}  // namespace

TEST_CASE(
    "the other objects get exactly their own beads, and the head keeps off the cancelled one") {
    for (unsigned style = 0; style < 16; ++style) {
        for (std::size_t object = 0; object < 3; ++object) {
            INFO("style ", style, ", object ", object);
            const Lines job = Plate(style).lines;
            const CancelledObjects cancelled = cancelling(job, object);
            Rig rig;
            rig.start(job);
            rig.driver->cancelObjects(1, cancelled);
            REQUIRE(rig.finish() == JobOutcome::Done);
            CHECK(extrusionsOf(sentTo(rig)) == extrusionsOf(job, cancelled.begin()->first));
            CHECK(rig.marlin().state().position == Vec3{0, 200, 14});

            gcode::Interpreter printer;
            for (const std::string& command : sentTo(rig)) {
                const auto move = printer.run(gcode::Command(command)).move;
                if (move && move->length > 20) {
                    CHECK(std::abs(move->to.x - (25 + 40.0 * static_cast<double>(object))) > 10);
                    const bool retracted =
                        printer.state().firmwareRetracted || printer.state().retracted[0] > 0.79;
                    CHECK((retracted || move->to.y == 200));
                }
            }
        }
    }
}

TEST_CASE("an object can be cancelled at any moment, through pauses and crashes") {
    for (unsigned seed = 0; seed < 60; ++seed) {
        INFO("seed ", seed);
        std::mt19937 random(seed);
        const Lines job = Plate(seed % 16 & ~2U).lines;
        const CancelledObjects cancelled = cancelling(job, seed % 3);
        Rig rig(usbLink());
        rig.start(job);
        const auto runSome = [&] {
            const std::size_t count = rig.executed.size() + random() % 40;
            rig.runUntil([&] { return rig.executed.size() >= count || rig.ended; }, 5min);
        };
        runSome();
        rig.driver->cancelObjects(1, cancelled);
        runSome();
        rig.crash();
        rig.restart();
        rig.driver->cancelObjects(1, cancelled);
        runSome();
        rig.driver->pause(rig.now);
        rig.runFor(20s);
        rig.driver->resume(rig.now);
        REQUIRE(rig.finish() == JobOutcome::Done);

        const Lines kept = extrusionsOf(job, cancelled.begin()->first);
        Lines laid = extrusionsOf(rig.executed);
        CHECK(laid.size() < extrusionsOf(job).size());
        const Lines all = extrusionsOf(job);
        std::erase_if(laid, [&](const std::string& extrusion) {
            return std::ranges::count(all, extrusion) == 1 &&
                   std::ranges::count(kept, extrusion) == 0;
        });
        CHECK(laid == kept);
    }
}

TEST_CASE("with objects printed one at a time, the head crosses as high as the file does") {
    Lines job{"G28",       "M109 S200",  "M83",    ";MESH:tall", "G1 X20 Y20 Z50",
              "G1 X30 E1", ";MESH:gone", "G1 Z55", "G1 X60",     "G1 Z0.2"};
    // More than is skipped in one turn.
    for (int move = 0; move < 9000; ++move) {
        job.push_back(fmt::format("G1 Y{} E0.1", 30 + move % 2));
    }
    job.insert(job.end(), {";MESH:next", "G1 X100 Y20", "G1 X110 E1"});
    Rig rig;
    rig.start(job);
    rig.driver->cancelObjects(1, cancelling(job, 1));
    const Time start = rig.now;
    REQUIRE(rig.finish() == JobOutcome::Done);
    checkContains(fmt::format("{}", fmt::join(rig.commandsRun(), "|")),
                  "G1 X30 E1|G1 Z55 F600|G1 X100 F7200|G1 Z0.2 F600|G92 E901|");
    CHECK(rig.now - start < 3min);
}

TEST_CASE("homing, waits and tool changes in or before a cancelled object stay safe") {
    const auto sentFor = [](const Lines& gone) {
        Lines job{"G28",    "M109 S200", "M83",       ";MESH:kept", "G1 X20 Y20 Z1",
                  "G1 E-1", "G1 E1",     "G1 X30 E1", ";MESH:gone"};
        job.insert(job.end(), gone.begin(), gone.end());
        job.insert(job.end(), {"G1 X90 E1", "G1 X91 E1", ";MESH:kept", "G1 X20 Y20", "G1 X30 E2"});
        Rig rig({.build = {.hotends = 2}});
        rig.start(job);
        rig.driver->cancelObjects(1, cancelling(job, 1));
        REQUIRE(rig.finish() == JobOutcome::Done);
        Lines sent = rig.commandsRun();
        std::erase_if(sent, [](const std::string& line) {
            return line == "M83" || line == "G90" || line.starts_with("G1 F");
        });
        return fmt::format("{}", fmt::join(sent, "|"));
    };
    checkContains(sentFor({"G1 X80", "M109 S230"}),
                  "X30 E1|G1 E-1 F1800|G1 Z2 F600|M109 S230|G1 X20 F7200|G1 Z1 F600|G1 E1 F1800|");
    // Home may be anywhere, so no step from there would do.
    checkContains(sentFor({"G28 X Y", "G1 X80 Y0"}), "G28 X Y|G1 X20 Y20 F7200|");
    checkContains(sentFor({"G1 E-60", "G1 X200 Y200", "T1", "G1 E70", "G1 X80"}),
                  "G1 X200 Y200 F7200|G1 E-52 F1800|G92 E-59|T1|G1 E70|G1 X80|G1 E-8 F1800|G1 X20 "
                  "Y20 F7200|");
}

TEST_CASE("in real slicers' files, each object can be left out" * test::NeedsShared()) {
    for (const char* name : {"cura.gcode", "ideamaker.gcode", "slic3r.gcode", "orcaslicer.gcode"}) {
        const std::string file = readShared(std::string("jobs/") + name);
        const auto lines = text::split(file, "\r\n");
        const Lines job(lines.begin(), lines.end());
        for (std::size_t object = 0; object < 4; object += 3) {
            INFO(name, ", object ", object);
            const CancelledObjects cancelled = cancelling(job, object);
            Rig rig;
            rig.start(job);
            rig.driver->cancelObjects(1, cancelled);
            REQUIRE(rig.finish() == JobOutcome::Done);
            CHECK((extrusionsOf(rig.executed) == extrusionsOf(job, cancelled.begin()->first)));
        }
    }
}
