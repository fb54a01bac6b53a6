#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/text/strings.h"
#include "server/octoprint/routes.h"
#include "server/octoprint/views.h"

namespace spinneret::octoprint {
namespace {

namespace control = serial::control;

constexpr double kLargestOffset = 50;
constexpr double kHottest = 1000;
constexpr double kFurthest = 5000;

Task<Result> operate(const RequestContext& context, const serial::Controls& commands) {
    return noContentAfter(context.services.fleet.control(context.printerId, commands));
}

/// 105 and 1.05 mean the same.
double readPercent(const Params& params) {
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
std::map<std::string, double> readByTool(const RequestContext& context, const char* member,
                                         double min, double max) {
    const Params given = context.params().object(member);
    given.refuseOthersThan(toolNames());
    std::map<std::string, double> values;
    for (const std::string& tool : toolNames()) {
        if (given.has(tool)) {
            values[tool] = given.number(tool, min, max);
        }
    }
    return values;
}

Task<Result> setTargets(const RequestContext& context,
                        const std::map<std::string, double>& targets) {
    serial::Controls controls;
    for (const auto& [heater, celsius] : targets) {
        controls.emplace_back(control::SetTemperature{heater, celsius});
    }
    return operate(context, controls);
}

Task<Result> setOffsets(const RequestContext& context,
                        const std::map<std::string, double>& offsets) {
    fleet::PrinterRegistry& printers = context.services.fleet.printers();
    printers.shiftHeat(printers.get(context.printerId), offsets);
    return noContent();
}

control::Travel readJog(const RequestContext& context) {
    const Params& params = context.params();
    const auto along = [&](const char* axis) {
        return params.has(axis) ? std::optional(params.number(axis, -kFurthest, kFurthest))
                                : std::nullopt;
    };
    control::Travel travel{{along("x"), along("y"), along("z")}, context.says("absolute")};
    if (!travel.axes[0] && !travel.axes[1] && !travel.axes[2]) {
        throw Problem(HttpStatus::BadRequest, "A jog needs x, y or z.");
    }
    // OctoPrint takes false for "as before".
    const bool timed = params.has("speed") && params.document("speed") != "false";
    const double usual = params.has("z") ? 200 : 6000;
    travel.speed = (timed ? params.number("speed", 1, 120'000) : usual) / 60;
    return travel;
}

std::string readAxes(const Params& params) {
    std::string axes;
    for (const std::string& axis : params.texts("axes")) {
        if (axis.size() != 1 || !text::contains("xyzXYZ", axis)) {
            throw Problem(HttpStatus::BadRequest,
                          fmt::format("There is no axis {}.", text::quote(axis)));
        }
        axes += text::toUpper(axis.front());
    }
    if (axes.empty()) {
        throw Problem(HttpStatus::BadRequest, "Name the axes to home.");
    }
    return axes;
}

Json withHistory(Json heaters, const RequestContext& context) {
    if (context.says("history")) {
        const std::int64_t limit =
            context.params().has("limit") ? context.params().id("limit") : INT32_MAX;
        heaters["history"] = viewHistory(context.printer(), 0, static_cast<std::size_t>(limit));
    }
    return heaters;
}

void requireChamber(const RequestContext& context) {
    if (!context.printer().temperatures.chamber.actual) {
        throw Problem(HttpStatus::Conflict, "This printer has no heated chamber.");
    }
}

}  // namespace

Result getConnection(const RequestContext& context) {
    const PrinterSettings& settings = context.printer().record.settings;
    const std::string state = stateText(context.services.fleet, context.printer());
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
Task<Result> commandConnection(const RequestContext& context) {
    const std::string command = context.params().text("command");
    if (command == "connect") {
        context.services.fleet.connect(context.printerId);
    } else if (command == "disconnect") {
        context.services.fleet.disconnect(context.printerId);
    } else if (command != "fake_ack") {
        // That one needs nothing done: a lost `ok` is made up for without anyone asking.
        context.refuseCommand();
    }
    return noContent();
}

Result getPrinter(const RequestContext& context) {
    context.requireOnline();
    Json view{{"state", viewState(context.services.fleet, context.printer())},
              {"temperature", withHistory(viewHeaters(context.printer()), context)},
              {"sd", {{"ready", false}}}};
    const std::string excluded =
        context.params().has("exclude") ? context.params().text("exclude") : "";
    for (const std::string_view section : text::split(excluded, ",")) {
        view.erase(std::string(section));
    }
    return {dumpJson(view)};
}

Result getPrinterPart(const RequestContext& context) {
    const std::string& part = context.rest;
    if (part != "tool" && part != "bed" && part != "chamber" && part != "sd") {
        throw Problem(HttpStatus::NotFound,
                      fmt::format("A printer has no part {}.", text::quote(part)));
    }
    context.requireOnline();
    if (part == "sd") {
        return {dumpJson({{"ready", false}})};
    }
    if (part == "chamber") {
        requireChamber(context);
    }
    const Json heaters = viewHeaters(context.printer());
    Json view = Json::object();
    for (const auto& heater : heaters.items()) {
        if (heater.key().starts_with(part)) {
            view[heater.key()] = heater.value();
        }
    }
    return {dumpJson(withHistory(view, context))};
}

Task<Result> commandHeater(const RequestContext& context) {
    context.requireOnline();
    const std::string heater = text::contains(context.request.path, "chamber") ? "chamber" : "bed";
    if (heater == "chamber") {
        requireChamber(context);
    }
    const Params& params = context.params();
    if (params.text("command") == "target") {
        return setTargets(context, {{heater, params.number("target", 0, kHottest)}});
    }
    if (params.text("command") == "offset") {
        return setOffsets(context,
                          {{heater, params.number("offset", -kLargestOffset, kLargestOffset)}});
    }
    context.refuseCommand();
}

Task<Result> commandTool(const RequestContext& context) {
    context.requireOnline();
    const Params& params = context.params();
    const std::string command = params.text("command");
    if (command == "target") {
        return setTargets(context, readByTool(context, "targets", 0, kHottest));
    }
    if (command == "offset") {
        return setOffsets(context, readByTool(context, "offsets", -kLargestOffset, kLargestOffset));
    }
    if (command == "flowrate") {
        return operate(context, {control::SetFlowFactor{readPercent(params)}});
    }
    if (command == "extrude") {
        const double mmPerMinute = params.has("speed") ? params.number("speed", 1, 6000) : 300;
        return operate(context,
                       {control::Extrude{params.number("amount", -200, 200), mmPerMinute / 60}});
    }
    if (command == "select") {
        const std::string tool = params.text("tool");
        if (std::ranges::count(toolNames(), tool) == 0) {
            throw Problem(HttpStatus::BadRequest,
                          fmt::format("There is no tool {}.", text::quote(tool)));
        }
        return operate(context, {control::SelectTool{static_cast<std::size_t>(tool.back() - '0')}});
    }
    context.refuseCommand();
}

Task<Result> commandHead(const RequestContext& context) {
    context.requireOnline();
    const std::string command = context.params().text("command");
    if (command == "jog") {
        return operate(context, {readJog(context)});
    }
    if (command == "home") {
        return operate(context, {control::Home{readAxes(context.params())}});
    }
    if (command == "feedrate") {
        return operate(context, {control::SetSpeedFactor{readPercent(context.params())}});
    }
    context.refuseCommand();
}

Task<Result> sendCommands(const RequestContext& context) {
    context.requireOnline();
    const Params& params = context.params();
    if (params.has("command") == params.has("commands")) {
        throw Problem(HttpStatus::BadRequest, "Give either command or commands.");
    }
    return noContentAfter(context.services.fleet.sendCommands(
        context.printerId,
        params.has("command") ? std::vector{params.text("command")} : params.texts("commands")));
}

}  // namespace spinneret::octoprint
