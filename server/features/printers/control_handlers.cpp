#include <fmt/chrono.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/text/strings.h"
#include "server/api/handlers.h"
#include "server/features/printers/views.h"
#include "server/fleet/controls.h"

namespace spinneret::api {
namespace {

namespace controls = fleet::controls;
using serial::Driver;
using serial::TrafficLine;
using Lines = std::vector<TrafficLine>;

// In mm and mm/s.
constexpr double kLongestJog = 5000;
constexpr double kJogSpeed = 50;
constexpr double kJogSpeedZ = 5;
constexpr double kLongestExtrusion = 200;
constexpr double kExtrusionSpeed = 3;
constexpr double kLargestBabystep = 1;

void control(Services& services, const Call& call, const Reply& reply,
             const serial::Script& commands) {
    if (commands.empty()) {
        throw Problem(HttpStatus::Unprocessable, "Nothing to change was given.");
    }
    const fleet::PrinterId id = call.params.id();
    services.fleet.control(id, commands, replyWithPrinter(services, id, reply));
}

double numberOr(const Params& params, const std::string& name, double min, double max,
                double absent) {
    return params.has(name) ? params.number(name, min, max) : absent;
}

/// Fetches something from the port thread, and answers with `show` of it.
template <typename Fetch, typename Show>
void inspect(Services& services, const Call& call, const Reply& reply, Fetch fetch, Show show) {
    const auto fetched = std::make_shared<std::invoke_result_t<Fetch, const Driver&>>();
    fleet::PrinterRegistry& printers = services.fleet.printers();
    printers.inspect(
        printers.get(call.params.id()),
        [fetched, fetch](const Driver& driver) { *fetched = fetch(driver); },
        [fetched, show, reply] { reply([&] { return show(*fetched); }); });
}

std::int64_t unixMilliseconds(Time time) {
    const auto wall = std::chrono::system_clock::now() - (Clock::now() - time);
    return std::chrono::duration_cast<std::chrono::milliseconds>(wall.time_since_epoch()).count();
}

Result showTerminal(const Lines& lines) {
    Json shown = Json::array();
    for (const TrafficLine& line : lines) {
        shown.push_back({{"id", line.id},
                         {"time", static_cast<double>(unixMilliseconds(line.time)) / 1000},
                         {"direction", line.sent ? "sent" : "received"},
                         {"text", text::printable(line.text)}});
    }
    return {dumpJson(shown)};
}

Result showLog(const Lines& lines) {
    std::string log;
    for (const TrafficLine& line : lines) {
        const std::int64_t milliseconds = unixMilliseconds(line.time);
        log += fmt::format("{:%FT%T}.{:03}Z {} {}\n",
                           fmt::gmtime(static_cast<std::time_t>(milliseconds / 1000)),
                           milliseconds % 1000, line.sent ? '>' : '<', text::printable(line.text));
    }
    Result result;
    result.download = {std::make_shared<StringSource>(log), log.size(), "serial.log"};
    return result;
}

Result showHealth(const Driver::Health& health) {
    return {dumpJson(viewHealth(health))};
}

}  // namespace

void jog(Services& services, Call& call, const Reply& reply) {
    const Params& params = call.params;
    params.refuseOthersThan({"id", "x", "y", "z", "speed"});
    const auto along = [&](const char* axis) {
        return numberOr(params, axis, -kLongestJog, kLongestJog, 0);
    };
    const Vec3 by{along("x"), along("y"), along("z")};
    const double speed = numberOr(params, "speed", 0.1, 1000, by.z == 0 ? kJogSpeed : kJogSpeedZ);
    control(services, call, reply, by == Vec3{} ? serial::Script() : controls::jog(by, speed));
}

void home(Services& services, Call& call, const Reply& reply) {
    call.params.refuseOthersThan({"id", "axes"});
    std::string axes;
    for (const std::string& axis : call.params.has("axes")
                                       ? call.params.texts("axes")
                                       : std::vector<std::string>{"x", "y", "z"}) {
        if (axis.size() != 1 || !text::contains("xyzXYZ", axis)) {
            throw Problem(HttpStatus::Unprocessable,
                          fmt::format("There is no axis {}.", text::quote(axis)));
        }
        axes += text::toUpper(axis.front());
    }
    control(services, call, reply, axes.empty() ? serial::Script() : controls::home(axes));
}

void extrude(Services& services, Call& call, const Reply& reply) {
    call.params.refuseOthersThan({"id", "length", "speed"});
    const double length = call.params.number("length", -kLongestExtrusion, kLongestExtrusion);
    const double speed = numberOr(call.params, "speed", 0.1, 100, kExtrusionSpeed);
    control(services, call, reply, controls::extrude(length, speed));
}

void setTemperatures(Services& services, Call& call, const Reply& reply) {
    const Json known =
        viewTemperatures(services.fleet.printers().get(call.params.id()).temperatures);
    std::vector<std::string> fields{"id"};
    serial::Script commands;
    for (const auto& heater : known.items()) {
        fields.push_back(heater.key());
        if (call.params.has(heater.key())) {
            commands.push_back(
                controls::heat(heater.key(), call.params.number(heater.key(), 0, 1000)));
        }
    }
    call.params.refuseOthersThan(fields);
    control(services, call, reply, commands);
}

void setFan(Services& services, Call& call, const Reply& reply) {
    control(services, call, reply, {controls::fan(call.params.number("speed", 0, 255))});
}

void setFactors(Services& services, Call& call, const Reply& reply) {
    call.params.refuseOthersThan({"id", "speed", "flow"});
    serial::Script commands;
    if (call.params.has("speed")) {
        commands.push_back(controls::speedFactor(call.params.number("speed", 10, 999)));
    }
    if (call.params.has("flow")) {
        commands.push_back(controls::flowFactor(call.params.number("flow", 10, 300)));
    }
    control(services, call, reply, commands);
}

void babystep(Services& services, Call& call, const Reply& reply) {
    const double z = call.params.number("z", -kLargestBabystep, kLargestBabystep);
    const fleet::PrinterId id = call.params.id();
    services.fleet.babystep(id, z, [&services, id, reply] {
        reply([&] {
            const fleet::Printer& printer = services.fleet.printers().get(id);
            fleet::PrinterRegistry::requireFeature(printer, serial::Feature::Babystep);
            return Result{dumpJson(viewPrinter(services.fleet, printer))};
        });
    });
}

void getTerminal(Services& services, Call& call, const Reply& reply) {
    const auto after =
        static_cast<std::uint64_t>(call.params.has("after") ? call.params.id("after") : 0);
    const auto fetch = [after](const Driver& driver) {
        return driver.terminal().after(after);
    };
    inspect(services, call, reply, fetch, showTerminal);
}

void getSerialLog(Services& services, Call& call, const Reply& reply) {
    const auto fetch = [](const Driver& driver) {
        return driver.traffic().after(0);
    };
    inspect(services, call, reply, fetch, showLog);
}

void getLinkHealth(Services& services, Call& call, const Reply& reply) {
    const auto fetch = [](const Driver& driver) {
        return driver.health(Clock::now());
    };
    inspect(services, call, reply, fetch, showHealth);
}

}  // namespace spinneret::api
