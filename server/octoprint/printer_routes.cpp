#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/fleet/controls.h"
#include "server/octoprint/routes.h"
#include "server/octoprint/shapes.h"

namespace spinneret::octoprint {
namespace {

namespace controls = fleet::controls;

constexpr double kLargestOffset = 50;
constexpr double kHottest = 1000;
constexpr double kFurthest = 5000;

void control(const Visit& visit, const serial::Script& commands, const Reply& reply) {
    visit.services.fleet.control(visit.printerId, commands, replyDone(reply));
}

/// 105 and 1.05 mean the same.
double readPercent(const api::Params& params) {
    const double factor = params.number("factor", 0.05, 999);
    return factor < 5 ? 100 * factor : factor;
}

std::vector<std::string> toolNames() {
    std::vector<std::string> names;
    for (std::size_t tool = 0; tool < gcode::kMaxTools; ++tool) {
        names.push_back(fmt::format("tool{}", tool));
    }
    return names;
}

/// For each tool that the object `member` names.
std::map<std::string, double> readByTool(const Visit& visit, const char* member, double min,
                                         double max) {
    const api::Params given = visit.params().object(member);
    given.refuseOthersThan(toolNames());
    std::map<std::string, double> values;
    for (const std::string& tool : toolNames()) {
        if (given.has(tool)) {
            values[tool] = given.number(tool, min, max);
        }
    }
    return values;
}

void setTargets(const Visit& visit, const std::map<std::string, double>& targets,
                const Reply& reply) {
    serial::Script commands;
    for (const auto& [heater, celsius] : targets) {
        commands.push_back(controls::heat(heater, celsius));
    }
    control(visit, commands, reply);
}

void setOffsets(const Visit& visit, const std::map<std::string, double>& offsets,
                const Reply& reply) {
    fleet::Printers& printers = visit.services.fleet.printers();
    printers.shiftHeat(printers.get(visit.printerId), offsets);
    replyDone(reply)();
}

serial::Script readJog(const Visit& visit) {
    const api::Params& params = visit.params();
    const bool absolute = visit.says("absolute");
    std::string words;
    for (const char* axis : {"x", "y", "z"}) {
        if (params.has(axis)) {
            words += fmt::format(" {}{}", text::toUpper(*axis),
                                 text::formatDecimal(params.number(axis, -kFurthest, kFurthest)));
        }
    }
    if (words.empty()) {
        throw Problem(Status::BadRequest, "A jog needs x, y or z.");
    }
    // OctoPrint takes false for "as before".
    const bool timed = params.has("speed") && params.document("speed") != "false";
    const double usual = params.has("z") ? 200 : 6000;
    return {absolute ? "G90" : "G91",
            fmt::format("G0{} F{}", words,
                        text::formatDecimal(timed ? params.number("speed", 1, 120'000) : usual))};
}

std::string readAxes(const api::Params& params) {
    std::string axes;
    for (const std::string& axis : params.texts("axes")) {
        if (axis.size() != 1 || !text::contains("xyzXYZ", axis)) {
            throw Problem(Status::BadRequest,
                          fmt::format("There is no axis {}.", text::quote(axis)));
        }
        axes += text::toUpper(axis.front());
    }
    if (axes.empty()) {
        throw Problem(Status::BadRequest, "Name the axes to home.");
    }
    return axes;
}

Json withHistory(Json heaters, const Visit& visit) {
    if (visit.says("history")) {
        const std::int64_t limit =
            visit.params().has("limit") ? visit.params().id("limit") : INT32_MAX;
        heaters["history"] = viewHistory(visit.printer(), 0, static_cast<std::size_t>(limit));
    }
    return heaters;
}

void requireChamber(const Visit& visit) {
    if (!visit.printer().temperatures.chamber.actual) {
        throw Problem(Status::Conflict, "This printer has no heated chamber.");
    }
}

}  // namespace

Result getConnection(const Visit& visit) {
    const store::PrinterSettings& settings = visit.printer().record.settings;
    const std::string state = stateText(visit.services.fleet, visit.printer());
    const bool open = state != "Offline";
    return {dumpJson(
        {{"current",
          {{"state", open ? state : "Closed"},
           {"port", open ? Json(settings.port) : Json()},
           {"baudrate", open ? Json(settings.baud) : Json()},
           {"printerProfile", "_default"}}},
         {"options",
          {{"ports", Json::array({settings.port})},
           {"baudrates", Json::array({settings.baud})},
           {"printerProfiles", Json::array({Json{{"id", "_default"}, {"name", settings.name}}})},
           {"portPreference", settings.port},
           {"baudratePreference", settings.baud},
           {"printerProfilePreference", "_default"}}}})};
}

/// The port and the rate are the printer's settings, which only an admin changes.
void commandConnection(const Visit& visit, const Reply& reply) {
    const std::string command = visit.params().text("command");
    if (command == "connect") {
        visit.services.fleet.connect(visit.printerId, {});
    } else if (command == "disconnect") {
        visit.services.fleet.disconnect(visit.printerId, {});
    } else if (command != "fake_ack") {
        // That one needs nothing done: a lost `ok` is made up for without anyone asking.
        visit.refuseCommand();
    }
    replyDone(reply)();
}

Result getPrinter(const Visit& visit) {
    visit.requireOnline();
    Json view{{"state", viewState(visit.services.fleet, visit.printer())},
              {"temperature", withHistory(viewHeaters(visit.printer()), visit)},
              {"sd", {{"ready", false}}}};
    const std::string excluded =
        visit.params().has("exclude") ? visit.params().text("exclude") : "";
    for (const std::string_view section : text::split(excluded, ",")) {
        view.erase(std::string(section));
    }
    return {dumpJson(view)};
}

Result getPrinterPart(const Visit& visit) {
    const std::string& part = visit.rest;
    if (part != "tool" && part != "bed" && part != "chamber" && part != "sd") {
        throw Problem(Status::NotFound,
                      fmt::format("A printer has no part {}.", text::quote(part)));
    }
    visit.requireOnline();
    if (part == "sd") {
        return {dumpJson({{"ready", false}})};
    }
    if (part == "chamber") {
        requireChamber(visit);
    }
    const Json heaters = viewHeaters(visit.printer());
    Json view = Json::object();
    for (const auto& heater : heaters.items()) {
        if (heater.key().starts_with(part)) {
            view[heater.key()] = heater.value();
        }
    }
    return {dumpJson(withHistory(view, visit))};
}

void commandHeater(const Visit& visit, const Reply& reply) {
    visit.requireOnline();
    const std::string heater = text::contains(visit.request.path, "chamber") ? "chamber" : "bed";
    if (heater == "chamber") {
        requireChamber(visit);
    }
    const api::Params& params = visit.params();
    if (params.text("command") == "target") {
        setTargets(visit, {{heater, params.number("target", 0, kHottest)}}, reply);
    } else if (params.text("command") == "offset") {
        setOffsets(visit, {{heater, params.number("offset", -kLargestOffset, kLargestOffset)}},
                   reply);
    } else {
        visit.refuseCommand();
    }
}

void commandTool(const Visit& visit, const Reply& reply) {
    visit.requireOnline();
    const api::Params& params = visit.params();
    const std::string command = params.text("command");
    if (command == "target") {
        setTargets(visit, readByTool(visit, "targets", 0, kHottest), reply);
    } else if (command == "offset") {
        setOffsets(visit, readByTool(visit, "offsets", -kLargestOffset, kLargestOffset), reply);
    } else if (command == "flowrate") {
        control(visit, {controls::flowFactor(readPercent(params))}, reply);
    } else if (command == "extrude") {
        const double mmPerMinute = params.has("speed") ? params.number("speed", 1, 6000) : 300;
        control(visit, controls::extrude(params.number("amount", -200, 200), mmPerMinute / 60),
                reply);
    } else if (command == "select") {
        const std::string tool = params.text("tool");
        if (std::ranges::count(toolNames(), tool) == 0) {
            throw Problem(Status::BadRequest,
                          fmt::format("There is no tool {}.", text::quote(tool)));
        }
        control(visit, {fmt::format("T{}", tool.back())}, reply);
    } else {
        visit.refuseCommand();
    }
}

void commandHead(const Visit& visit, const Reply& reply) {
    visit.requireOnline();
    const std::string command = visit.params().text("command");
    if (command == "jog") {
        control(visit, readJog(visit), reply);
    } else if (command == "home") {
        control(visit, controls::home(readAxes(visit.params())), reply);
    } else if (command == "feedrate") {
        control(visit, {controls::speedFactor(readPercent(visit.params()))}, reply);
    } else {
        visit.refuseCommand();
    }
}

void sendCommands(const Visit& visit, const Reply& reply) {
    visit.requireOnline();
    const api::Params& params = visit.params();
    if (params.has("command") == params.has("commands")) {
        throw Problem(Status::BadRequest, "Give either command or commands.");
    }
    visit.services.fleet.sendCommands(
        visit.printerId,
        params.has("command") ? std::vector{params.text("command")} : params.texts("commands"),
        replyDone(reply));
}

}  // namespace spinneret::octoprint
