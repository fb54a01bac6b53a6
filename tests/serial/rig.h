#pragma once

#include <doctest/doctest.h>

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "serial/session/driver.h"
#include "serial/sim/simulator.h"

template <>
struct doctest::StringMaker<std::vector<std::string>> {
    static String convert(const std::vector<std::string>& lines) {
        std::string text;
        for (const std::string& line : lines) {
            text += line + "\n";
        }
        return text.c_str();
    }
};

namespace spinneret::test {

using namespace std::chrono_literals;
using Lines = std::vector<std::string>;
using Edit = std::function<void(std::string&)>;

inline constexpr std::array kFirmwares{
    serial::sim::Firmware::Marlin110, serial::sim::Firmware::Creality116,
    serial::sim::Firmware::Marlin119, serial::sim::Firmware::Marlin20,
    serial::sim::Firmware::Marlin21,  serial::sim::Firmware::Prusa,
    serial::sim::Firmware::Buddy};

struct MemoryJournal : serial::Journal {
    void save(std::string_view bytes) override {
        entry = Entry{std::string(bytes), false};
    }

    std::optional<Entry> load() override {
        return entry;
    }

    std::optional<Entry> entry;
};

/// A Driver wired to a simulated printer, in virtual time. It also plays the daemon around the
/// driver, which can die and start again. Set TRACE to see the traffic.
class Rig {
public:
    explicit Rig(const serial::sim::Options& options = {}, serial::SessionSettings settings = {});

    /// Runs until `done` holds. Returns false if it does not within `limit`.
    bool runUntil(const std::function<bool()>& done, Duration limit = 6h);
    void runFor(Duration duration);

    /// Runs until the printer is connected and the driver has nothing of its own left to send.
    void settle();

    /// Starts `lines` as job 1, once the printer is idle.
    void start(const Lines& lines, const std::optional<serial::Recovery>& recovery = {});

    /// Starts sampleJob(200), and runs a quarter of it.
    void printSome();

    /// Runs until the job has ended, and says how.
    serial::JobOutcome finish();

    /// The same, with a person who goes on from every pause, in the page or at the knob.
    serial::JobOutcome attendToEnd();

    /// kill -9: what the driver has not written yet is lost.
    void crash();
    void restart();

    void unplug();
    void replug();

    /// As if the printer had sent this.
    void hear(const std::string& bytes);

    /// What the printer has run, less the host's own questions, markers and guards.
    Lines commandsRun() const;

    /// How often the printer has run `command`.
    std::ptrdiff_t runs(const std::string& command) const;

    /// Whether the nozzle has its target, and is within 5 degrees of it.
    bool isHotAt(double celsius);

    bool raised(serial::AlarmKind kind) const;

    serial::sim::Marlin& marlin() {
        return printer.marlin();
    }

    serial::sim::Heater& nozzle() {
        return *marlin().heaters().find(gcode::Heater::Nozzle, 0);
    }

    serial::sim::Heater& bed() {
        return *marlin().heaters().find(gcode::Heater::Bed, 0);
    }

    Time now{1h};
    serial::sim::Simulator printer;
    std::shared_ptr<MemoryJournal> journal = std::make_shared<MemoryJournal>();
    /// Null while the daemon is down.
    std::unique_ptr<serial::Driver> driver;

    /// Change or swallow what crosses the wire.
    Edit editOutput = [](std::string&) {
    };
    Edit editReplies = [](std::string&) {
    };

    Lines executed;
    /// Moves that ran with no number: the tails of lines that were cut.
    Lines cutLines;
    /// Whether damage has made M0 or M1 of an unnumbered line.
    bool stoppedByChance = false;
    /// The moves that have really laid plastic.
    std::vector<gcode::Move> extrusions;
    std::string written;
    std::string file;
    serial::Status status;
    serial::Capabilities capabilities;
    serial::Temperatures temperatures;
    std::optional<serial::JobEnded> ended;
    std::vector<serial::AlarmRaised> alarms;
    bool paused = false;
    bool cooled = false;

private:
    void step();
    void take(const serial::Event& event);

    serial::SessionSettings settings_;
    std::uint32_t starts_ = 0;
    bool plugged_ = true;
};

/// Heats, homes, and makes `moves` moves that are all different.
Lines sampleJob(int moves);

/// Homes, and makes `moves` moves of 0.25 mm that take a millisecond each.
Lines fineCurve(int moves);

/// A job from tests/data/faults.
Lines faultJob(const std::string& name);

/// Replaces the first `from` that passes, once.
Edit replaceOnce(std::string from, std::string to);

/// Hands each line that passes to `change`, with no line end. An empty result is dropped.
Edit eachLine(std::function<std::string(const std::string&)> change);

/// A printer as its maker built it, on a 115200 baud link.
serial::sim::Options stock(serial::sim::Firmware firmware);

/// A link of the usual kind: 250000 baud, with a 4 ms round trip.
serial::sim::Options usbLink(const serial::sim::Build& build = {});

}  // namespace spinneret::test
