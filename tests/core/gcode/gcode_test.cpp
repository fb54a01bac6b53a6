#include "core/gcode/interpreter.h"
#include "core/gcode/layers.h"
#include "core/gcode/pause.h"
#include "core/text/line_reader.h"
#include "tests/core/jobs.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::gcode;
using doctest::Approx;
using test::analyzeText;

namespace {

/// Hands out a few bytes at a time, so that every line spans reads.
class Trickle : public StringSource {
public:
    Trickle(std::string bytes, std::size_t step) : StringSource(std::move(bytes)), step_(step) {}

    std::size_t read(std::span<char> buffer) override {
        return StringSource::read(buffer.first(std::min(step_, buffer.size())));
    }

private:
    std::size_t step_;
};

std::vector<std::string> linesOf(const std::string& bytes, std::size_t step) {
    Trickle source(bytes, step);
    text::LineReader reader(source);
    std::vector<std::string> lines;
    while (const auto line = reader.next()) {
        lines.emplace_back(*line);
    }
    return lines;
}

}  // namespace

TEST_CASE("lines end at LF, CR or both, wherever the reads fall") {
    const std::vector<std::string> expected{"G28", "", "G1 X1", "M400", "", "M84"};
    for (const std::size_t step : {1U, 2U, 3U, 7U, 1000U}) {
        CHECK(linesOf("\xEF\xBB\xBFG28\r\n\r\nG1 X1\rM400\n\nM84", step) == expected);
    }
}

TEST_CASE("a huge comment costs no memory and no line") {
    const auto lines = linesOf("G28 ;" + std::string(2'000'000, 'x') + "\nM84\n", 5000);
    REQUIRE(lines.size() == 2);
    CHECK(lines[0].size() == text::LineReader::kKeptBytes);
    CHECK(lines[1] == "M84");
}

TEST_CASE("a line reaches the printer as written, unless a firmware would stumble on it") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"  G1 X10.50  Y-.5 ; move", "G1 X10.50  Y-.5"},
        {"G1X10Y5E.4", "G1X10Y5E.4"},
        {"g1\tx10 e.4", "G1 X10 E.4"},
        {"N7 G1 X5*98", "G1 X5"},
        {"(go) G21 (mm)", "G21"},
        {"M862.3 P \"Mk4s\"", "M862.3 P \"Mk4s\""},
        {"m117 Layer 2 (top)", "M117 Layer 2 (top)"},
        {"M117 Größe 60°", "M117 Gr??e 60?"},
        {"M117 a\\;b*c\bd", "M117 a,bxc?d"},
        {"M117 M110 Now", "M117 m110 Now"},
        {"M0 Change colour", "M0 Change colour"},
        {"M117 " + std::string(200, 'a'), "M117 " + std::string(75, 'a')},
        {"G1" + std::string(90, ' ') + "X1", "G1X1"},
        {"M205" + std::string(90, ' ') + "X1", "M205X1"},
        {"Tc", "Tc"},
    };
    std::string command;
    for (const auto& [line, expected] : cases) {
        CHECK(cleanLine(line, command) == LineKind::Command);
        CHECK(command == expected);
    }
}

TEST_CASE("what is no command is not sent") {
    std::string command;
    for (const char* line : {"", "  ", "; note", "(note)", "%", "M110 N0", "N0 M110 N0*125"}) {
        CHECK_MESSAGE(cleanLine(line, command) == LineKind::Nothing, std::string(line));
    }
    for (const char* line : {"PRINT_START BED=60", "TIMELAPSE_TAKE_FRAME", "Good day"}) {
        CHECK_MESSAGE(cleanLine(line, command) == LineKind::Foreign, std::string(line));
    }
    CHECK(cleanLine(" @pause now", command) == LineKind::Host);
    CHECK(cleanLine("G1 X1." + std::string(90, '1'), command) == LineKind::TooLong);
}

TEST_CASE("an E after a number is a word, not an exponent") {
    const Command command("G1X10E5");
    CHECK(command.value('X') == 10);
    CHECK(command.value('E') == 5);
    CHECK(!Command("M117 X5").has('X'));
}

TEST_CASE("the interpreter follows modes, units and G92") {
    Interpreter interpreter;
    for (const char* line : {"G28", "G1 X10 Y10 Z1 E2", "G91", "G1 X5 E1", "G90", "M83", "G20",
                             "G1 Y1 E1 F60", "G21", "G92 X0", "G1 X2", "M149 F", "M104 S392"}) {
        interpreter.run(Command(line));
    }
    const MachineState& state = interpreter.state();
    CHECK(state.position == Vec3{2, 25.4, 1});
    CHECK(state.position - state.shift == Vec3{17, 25.4, 1});
    CHECK(state.extruderPosition == Approx(28.4));
    CHECK(state.mmPerMinute == Approx(1524));
    CHECK(state.nozzleTargets[0] == Approx(200));
}

TEST_CASE("tuning and autotemp count toward a job's hottest temperature") {
    CHECK(analyzeText("M303 E0 S400").nozzle.value == 400);
    CHECK(analyzeText("M303 E-1 S130").bed.value == 130);
    CHECK(analyzeText("M104 S200 B300 F1").nozzle.value == 300);
}

TEST_CASE("a layer begins with its first plastic, by markers if there are any") {
    const auto startsOf = [](const std::string& job) {
        StringSource source("M83\nG1 X9 Z0.3 E1\n" + job);
        std::vector<std::uint64_t> lines;
        for (const LayerStart& layer : findLayers(source)) {
            lines.push_back(layer.line);
        }
        return lines;
    };
    using Numbers = std::vector<std::uint64_t>;
    CHECK(startsOf("G1 Z5\nG1 Z0.3\nG1 X1 E1\nG1 Z0.5\nG1 X2 E1\n") == Numbers{2, 7});
    CHECK(startsOf(";LAYER:0\nG1 Z0.2\nG1 X1 E1\nG1 X2 Z0.4 E1\n;LAYER:1\nG1 X3 E1") ==
          Numbers{5, 8});
}

TEST_CASE("reading goes on from a bookmark, whatever the line ends") {
    StringSource source("G91\r\nG1 X5 F60\r\nG1 X6\r\n");
    const Bookmark bookmark = bookmarkBefore(source, 3);
    CHECK(bookmark.state.position.x == 5);
    source.seek(bookmark.position.offset);
    text::LineReader reader(source, bookmark.position);
    CHECK(std::string(reader.next().value()) == "G1 X6");
    CHECK(reader.lineNumber() == 3);
}

TEST_CASE("an arc by radius bends the way that its sign says") {
    CHECK(analyzeText("G2 X10 Y10 R10 E1").printedBox().min.x == Approx(0));
    CHECK(analyzeText("G2 X10 Y10 R-10 E1").printedBox().min.x == Approx(-10));
}

namespace {

MachineState after(std::initializer_list<const char*> commands, const MachineState& start = {}) {
    Interpreter interpreter(start);
    for (const char* command : commands) {
        interpreter.run(Command(command));
    }
    return interpreter.state();
}

}  // namespace

TEST_CASE("each firmware has its own rule for what G90 and G91 do to E") {
    const auto modes = [](ExtruderRule rule) {
        const MachineState start{.extruderRule = rule};
        return std::array{after({"M83", "G90"}, start).relativeExtrusion,
                          after({"M82", "G91"}, start).relativeExtrusion,
                          after({"G91", "M82"}, start).relativeExtrusion};
    };
    CHECK(modes(ExtruderRule::FollowsAxes) == std::array{false, true, false});
    CHECK(modes(ExtruderRule::RelativeIfEither) == std::array{true, true, true});
    CHECK(modes(ExtruderRule::Independent) == std::array{true, false, false});
}

TEST_CASE("a shared nozzle takes its target from the active tool only") {
    const MachineState state =
        after({"M104 S200", "T1", "M104 S210", "M104 T0 S0"}, {.sharesNozzle = true});
    CHECK(state.nozzleTargets.at(state.nozzle()) == 210);
}

TEST_CASE("a laser is followed, and in inline mode its power comes with the moves") {
    CHECK(after({"M5"}).beam == Beam{});
    CHECK(after({"M3 S255", "G1 X1 S9"}).beam == Beam{3, false, 'S', 255});
    CHECK(after({"M4 I", "G1 X1 S9"}).beam == Beam{4, true, 'S', 9});
    CHECK(!after({"M3", "M5"}).beam.isOn());
}

TEST_CASE("a bookmark holds the last of each setting") {
    StringSource source(
        "M204 P500 T900\nM221 S95\nM221 T1 S90\nM900 K0.05\nM204 P800\nM221 S97\nM204 P600\nM900\n"
        "M420 S1\nG1 X1\nM900 K0\n");
    CHECK(bookmarkBefore(source, 10).settings ==
          std::vector<std::string>{"M204 P500 T900", "M221 T1 S90", "M900 K0.05", "M221 S97",
                                   "M204 P600"});
}

TEST_CASE("pauses are told from the commands that only look like them") {
    for (const char* pause :
         {"M0", "M1 Swap", "M25", "M125", "M226", "M600", "M601", "M2000", "M400 U1", "M0 S5"}) {
        CHECK(pauseIn(Command(pause)) != Pause::None);
    }
    for (const char* other : {"M226 P11 S1", "M400", "M601 X10 S1", "G0", "M24"}) {
        CHECK(pauseIn(Command(other)) == Pause::None);
    }
    for (const char* line : {"@pause", " ;@PAUSE now", "PAUSE X=10", "PAUSE;"}) {
        CHECK(isPauseLine(line));
    }
    for (const char* line : {"; pause", ";pause", "PAUSE_AT_LAYER", "@paused", ""}) {
        CHECK(!isPauseLine(line));
    }
    CHECK(pauseMessage("@pause Add the nut ; here") == "Add the nut");
    CHECK(pauseMessage("M0 Add the nut") == "Add the nut");
    CHECK(pauseMessage("M600 X10").empty());
}
