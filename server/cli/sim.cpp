#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <limits>

#include "core/base/error.h"
#include "core/runtime/files.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "serial/sim/live_simulator.h"
#include "serial/transport/pty.h"
#include "server/cli/arguments.h"
#include "server/cli/subcommands.h"

namespace spinneret::cli {
namespace {

namespace sim = serial::sim;

struct SimArguments {
    sim::Options options;
    std::string link;
    std::string log;
    std::string control;
    bool timestamps = false;
    bool checksBaud = false;
};

sim::Firmware readFirmware(const std::string& name) {
    const auto* const found = std::ranges::find(sim::kFirmwareNames, name);
    if (found == sim::kFirmwareNames.end()) {
        throw UsageError(fmt::format("--firmware must be one of {}, not {}",
                                     fmt::join(sim::kFirmwareNames, ", "), text::quote(name)));
    }
    return static_cast<sim::Firmware>(found - sim::kFirmwareNames.begin());
}

/// Flags only ever add to a maker's build or take from it, so the two can be merged.
void mergeStockBuild(sim::Build& build, sim::Firmware firmware) {
    const sim::Build stock = sim::stockBuild(firmware);
    build.firmware = firmware;
    build.autoReport = build.autoReport && stock.autoReport;
    build.keepAlive = build.keepAlive && stock.keepAlive;
    build.hostActions = build.hostActions || stock.hostActions;
    build.progress = build.progress || stock.progress;
    build.nozzleTimeout = stock.nozzleTimeout;
}

SimArguments readArguments(Arguments& arguments) {
    SimArguments read;
    sim::Options& options = read.options;
    sim::Faults& faults = options.faults;
    std::string firmware = "marlin-2.1";
    double roundTripMs = 0;
    double loopMs = 0;
    int seed = 1;
    int hotends = 1;
    bool noBanner = false;
    bool noAutoReport = false;
    bool noBusy = false;
    bool noArcs = false;
    bool unprotected = false;
    arguments.required("--link", read.link, "Make this a link to the printer's port");
    arguments.option("--firmware", firmware,
                     fmt::format("One of {}", fmt::join(sim::kFirmwareNames, ", ")));
    arguments.option("--control", read.control,
                     "Make this FIFO, and take a word a line from it: knob, pause, resume, runout, "
                     "crash, anomaly, card [SECONDS]");
    arguments.option("--log", read.log, "Write each command here as it runs");
    arguments.flag("--timestamps", read.timestamps,
                   "Start each line of the log with ms since 1970");
    arguments.flag("--check-baud", read.checksBaud,
                   "A host at another rate than --baud gets noise");
    arguments.number("--speed", options.speed, 0.01, 1e6, "Move and heat this many times as fast");
    arguments.integer("--baud", options.baud, 0, 12'000'000, "The wire's rate; 0 is native USB");
    arguments.number("--round-trip", roundTripMs, 0, 10'000, "Latency there and back, in ms");
    arguments.number("--loop-time", loopMs, 0, 1000, "The firmware's main loop, in ms");
    arguments.number("--corrupt", faults.corruptLine, 0, 1, "Chance that a line gets a wrong bit");
    arguments.number("--lose-line", faults.loseLine, 0, 1, "Chance that a line never arrives");
    arguments.number("--corrupt-reply", faults.corruptReply, 0, 1,
                     "Chance that a reply gets a wrong bit");
    arguments.number("--lose-ok", faults.loseOk, 0, 1, "Chance that an ok is lost");
    arguments.number("--double-ok", faults.doubleOk, 0, 1, "Chance that an ok comes twice");
    arguments.integer("--seed", seed, 0, std::numeric_limits<int>::max(), "Seed of the faults");
    arguments.integer("--hotends", hotends, 1, gcode::kMaxTools, "How many hotends it has");
    arguments.flag("--chamber", options.build.chamber, "It has a heated chamber");
    arguments.flag("--mesh", options.build.mesh, "It has a bed mesh, which M420 V reports");
    arguments.flag("--advanced-ok", options.build.advancedOk, "Built with ADVANCED_OK");
    arguments.flag("--emergency-parser", options.build.emergencyParser,
                   "Built with EMERGENCY_PARSER");
    arguments.flag("--host-actions", options.build.hostActions,
                   "It has prompts and M600, and the emergency parser");
    arguments.flag("--no-thermal-protection", unprotected, "It reports that it has none");
    arguments.flag("--wait", options.build.sendsWait, "It says wait each second while idle");
    arguments.flag("--no-banner", noBanner, "It boots in silence");
    arguments.flag("--no-auto-report", noAutoReport, "It lacks M155");
    arguments.flag("--no-busy", noBusy, "It never says busy");
    arguments.flag("--no-arcs", noArcs, "It lacks G2 and G3");
    arguments.flag("--progress", options.build.progress, "It shows progress by M73");
    arguments.flag("--card", options.build.card, "A card is in");
    arguments.flag("--probe-fails", options.build.probeFails, "Its probe does not trigger");
    arguments.flag("--single-nozzle", options.build.singleNozzle, "Two extruders feed one nozzle");
    arguments.flag("--laser", options.build.laser, "It has M3, M4 and M5");
    arguments.flag("--power-switch", options.build.powerSwitch, "M81 cuts the board's power");
    arguments.parse();

    options.roundTrip = fromSeconds(roundTripMs / 1000);
    options.loopTime = fromSeconds(loopMs / 1000);
    faults.seed = static_cast<std::uint32_t>(seed);
    options.build.hotends = static_cast<std::size_t>(hotends);
    options.build.bootBanner = !noBanner;
    options.build.autoReport = !noAutoReport;
    options.build.arcs = !noArcs;
    options.build.keepAlive = !noBusy;
    options.build.thermalProtection = !unprotected;
    options.build.emergencyParser = options.build.emergencyParser || options.build.hostActions;
    mergeStockBuild(options.build, readFirmware(firmware));
    return read;
}

FileDescriptor openLog(const std::string& path) {
    constexpr mode_t kReadWriteForAll = 0666;
    FileDescriptor file(
        ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, kReadWriteForAll));
    if (!file) {
        throw InputError(fmt::format("cannot write {}: {}", path, describeErrno()));
    }
    return file;
}

/// It is opened for writing too, or it would end each time that a writer closes it.
FileDescriptor openControl(const std::string& path) {
    constexpr mode_t kReadWriteForOwner = 0600;
    if (::mkfifo(path.c_str(), kReadWriteForOwner) != 0 && errno != EEXIST) {
        throw InputError(fmt::format("cannot make {}: {}", path, describeErrno()));
    }
    if (!std::filesystem::is_fifo(path)) {
        throw InputError(fmt::format("{} is there already, and is no FIFO", path));
    }
    FileDescriptor fifo(::open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
    if (!fifo) {
        throw InputError(fmt::format("cannot read {}: {}", path, describeErrno()));
    }
    return fifo;
}

void obeyControl(sim::LiveSimulator& printer, std::string_view line) {
    constexpr double kCardPrintSeconds = 600;
    std::string_view rest = line;
    const std::string_view word = text::takeUntil(rest, ' ');
    const auto seconds = rest.empty() ? kCardPrintSeconds : text::parseNumber(text::trim(rest));
    if (line == "knob") {
        printer.act(&sim::Marlin::pressKnob);
    } else if (line == "pause") {
        printer.act(&sim::Marlin::pauseAtDisplay);
    } else if (line == "resume") {
        printer.act(&sim::Marlin::resumeAtDisplay);
    } else if (line == "crash") {
        printer.act(&sim::Marlin::crash);
    } else if (line == "anomaly") {
        printer.act(&sim::Marlin::thermalAnomaly);
    } else if (line == "runout") {
        printer.act([](sim::Marlin& marlin, Time) { marlin.runOutOfFilament(); });
    } else if (word == "card" && !printer.simulator().marlin().card().isIn()) {
        std::cerr << "No card is in. Start the simulator with --card.\n";
    } else if (word == "card" && seconds > 0) {
        printer.act([&](sim::Marlin& marlin, Time now) {
            marlin.startCardPrint(fromSeconds(*seconds), now);
        });
    } else if (!line.empty()) {
        std::cerr << fmt::format("Unknown control {}. See --help.\n", text::quote(line));
    }
}

std::unique_ptr<Stream> listenForControl(EventLoop& loop, const std::string& path,
                                         sim::LiveSimulator& printer) {
    const auto onBytes = [&printer, line = std::string()](std::string_view bytes) mutable {
        constexpr std::size_t kLongestControl = 100;
        for (const char byte : bytes) {
            if (byte == '\n') {
                obeyControl(printer, text::trim(line));
                line.clear();
            } else if (line.size() < kLongestControl) {
                line += byte;
            }
        }
    };
    return std::make_unique<Stream>(loop, openControl(path), onBytes, [](const std::string&) {});
}

}  // namespace

void runSim(Arguments& arguments) {
    const SimArguments read = readArguments(arguments);
    EventLoop loop;
    sim::LiveSimulator printer(loop, read.options);
    const FileDescriptor log = read.log.empty() ? FileDescriptor() : openLog(read.log);
    if (log) {
        printer.simulator().marlin().observe([&](std::string_view command, bool) {
            const std::chrono::duration<double, std::milli> now =
                std::chrono::system_clock::now().time_since_epoch();
            const std::string stamp = read.timestamps ? fmt::format("{:.3f} ", now.count()) : "";
            DescriptorSink(log.get(), read.log).write(fmt::format("{}{}\n", stamp, command));
        });
    }

    const auto control =
        read.control.empty() ? nullptr : listenForControl(loop, read.control, printer);

    std::unique_ptr<serial::Pty> port;
    const auto toggleCable = [&] {
        if (port) {
            printer.unplug();
            port.reset();
            return;
        }
        port = std::make_unique<serial::Pty>(read.link);
        printer.plugIn(port->takePrinterEnd(), read.checksBaud ? read.options.baud : 0);
        std::cerr << fmt::format("A simulated Marlin is at {} ({}).\n", read.link,
                                 port->device().string());
    };
    printer.onPowerOff([&] {
        if (port) {
            toggleCable();
        }
    });
    loop.onSignals({SIGTERM, SIGINT, SIGUSR1, SIGUSR2, SIGHUP}, [&](int signal) {
        if (signal == SIGUSR1) {
            toggleCable();
        } else if (signal == SIGUSR2) {
            printer.pressReset();
        } else if (signal == SIGHUP) {
            obeyControl(printer, "runout");
        } else {
            loop.stop();
        }
    });
    toggleCable();
    loop.run();
    std::cerr << fmt::format("{} faults made, {} bytes lost to a full receive buffer.\n",
                             printer.simulator().faultCount(),
                             printer.simulator().overflowedBytes());
}

}  // namespace spinneret::cli
