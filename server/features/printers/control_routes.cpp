#include "server/features/printers/routes.h"

#include <fmt/core.h>
#include "core/text/strings.h"
#include "server/features/printers/views.h"

namespace spinneret::printers {
namespace {

using namespace schema;

namespace control = serial::control;

// In mm and mm/s.
constexpr double kLongestJog = 5000;
constexpr double kJogSpeed = 50;
constexpr double kJogSpeedZ = 5;
constexpr double kLongestExtrusion = 200;
constexpr double kExtrusionSpeed = 3;
constexpr double kLargestBabystep = 1;

Task<Json> operate(fleet::Fleet& fleet, const Call& call, const serial::Controls& controls) {
    if (controls.empty()) {
        throw Problem(HttpStatus::Unprocessable, "Nothing to change was given.");
    }
    return viewPrinterAfter(fleet.control(call.id(), controls), fleet, call.id());
}

Task<Json> jog(fleet::Fleet& fleet, Call& call) {
    const Vec3 by{call.get<double>("x"), call.get<double>("y"), call.get<double>("z")};
    const double speed = call.find<double>("speed").value_or(by.z == 0 ? kJogSpeed : kJogSpeedZ);
    return operate(fleet, call,
                   by == Vec3{} ? serial::Controls() : serial::Controls{control::Jog{by, speed}});
}

Task<Json> home(fleet::Fleet& fleet, Call& call) {
    std::string axes;
    for (const std::string& axis : call.get<std::vector<std::string>>("axes")) {
        if (axis.size() != 1 || !text::contains("xyzXYZ", axis)) {
            throw Problem(HttpStatus::Unprocessable,
                          fmt::format("There is no axis {}.", text::quote(axis)));
        }
        axes += text::toUpper(axis.front());
    }
    return operate(fleet, call,
                   axes.empty() ? serial::Controls() : serial::Controls{control::Home{axes}});
}

Task<Json> extrude(fleet::Fleet& fleet, Call& call) {
    return operate(fleet, call,
                   {control::Extrude{call.get<double>("length"), call.get<double>("speed")}});
}

Fields heaterFields() {
    Fields heaters;
    for (std::size_t tool = 0; tool < gcode::kMaxTools; ++tool) {
        heaters.push_back({"tool" + std::to_string(tool), number(0, 1000)});
    }
    return heaters + Fields{{"bed", number(0, 1000)}, {"chamber", number(0, 1000)}};
}

Task<Json> setTemperatures(fleet::Fleet& fleet, Call& call) {
    const Json present = viewTemperatures(fleet.printers().get(call.id()).temperatures);
    std::vector<std::string> names{"id"};
    serial::Controls controls;
    for (const auto& heater : present.items()) {
        names.push_back(heater.key());
        if (const auto celsius = call.find<double>(heater.key())) {
            controls.emplace_back(control::SetTemperature{heater.key(), *celsius});
        }
    }
    call.params.refuseOthersThan(names);
    return operate(fleet, call, controls);
}

Task<Json> setFan(fleet::Fleet& fleet, Call& call) {
    return operate(fleet, call, {control::SetFan{call.get<double>("speed")}});
}

Task<Json> setFactors(fleet::Fleet& fleet, Call& call) {
    serial::Controls controls;
    if (const auto percent = call.find<double>("speed")) {
        controls.emplace_back(control::SetSpeedFactor{*percent});
    }
    if (const auto percent = call.find<double>("flow")) {
        controls.emplace_back(control::SetFlowFactor{*percent});
    }
    return operate(fleet, call, controls);
}

Task<Json> babystep(fleet::Fleet& fleet, Call& call) {
    return viewPrinterAfter(fleet.babystep(call.id(), call.get<double>("z")), fleet, call.id());
}

Task<Json> sendCommands(fleet::Fleet& fleet, Call& call) {
    const PrinterId id = fleet.printers().get(call.id()).record.id;
    return viewPrinterAfter(fleet.sendCommands(id, call.get<std::vector<std::string>>("commands")),
                            fleet, id);
}

Task<Json> answerQuestion(fleet::Fleet& fleet, Call& call) {
    fleet::Printer& printer = fleet.printers().get(call.id());
    return viewPrinterAfter(fleet.printers().answer(printer, call.get<std::size_t>("choice")),
                            fleet, call.id());
}

Task<Json> emergencyStop(fleet::Fleet& fleet, Call& call) {
    return viewPrinterAfter(fleet.emergencyStop(call.id()), fleet, call.id());
}

}  // namespace

void addControlRoutes(Routes& routes, fleet::Fleet& fleet) {
    const Type printer = printerType();
    const Type distance = withDefault(number(-kLongestJog, kLongestJog), 0);

    routes
        .add("POST", "/printers/{id}/emergency-stop", "printers.emergencyStop", Role::Operator,
             "Halt the firmware, ahead of everything else")
        .answers(printer)
        .handledBy(emergencyStop, fleet);
    routes
        .add("POST", "/printers/{id}/commands", "printers.commands", Role::Operator,
             "Send G-code commands, ahead of a running job's next line")
        .takes({{"commands", listOf(string()), "", kRequired}})
        .answers(printer)
        .handledBy(sendCommands, fleet);
    routes
        .add("POST", "/printers/{id}/answer", "printers.answer", Role::Operator,
             "Answer the printer's question")
        .takes({{"choice", integer(), "From 0", kRequired}})
        .answers(printer)
        .handledBy(answerQuestion, fleet);
    routes
        .add("POST", "/printers/{id}/jog", "printers.jog", Role::Operator,
             "Move by a distance. Refused while printing")
        .takesOnly({{"x", distance, "mm"},
                    {"y", distance},
                    {"z", distance},
                    {"speed", number(0.1, 1000), "mm/s"}})
        .answers(printer)
        .handledBy(jog, fleet);
    routes
        .add("POST", "/printers/{id}/home", "printers.home", Role::Operator,
             "Home some axes, or all. Z is refused while a job is on the bed")
        .takesOnly({{"axes", withDefault(listOf(choice({"x", "y", "z"})), {"x", "y", "z"})}})
        .answers(printer)
        .handledBy(home, fleet);
    routes
        .add("POST", "/printers/{id}/extrude", "printers.extrude", Role::Operator,
             "Push or pull filament. Refused while printing")
        .takesOnly({{"length", number(-kLongestExtrusion, kLongestExtrusion), "mm", kRequired},
                    {"speed", withDefault(number(0.1, 100), kExtrusionSpeed), "mm/s"}})
        .answers(printer)
        .handledBy(extrude, fleet);
    routes
        .add("POST", "/printers/{id}/temperatures", "printers.heat", Role::Operator,
             "Set targets in °C, for the heaters that the printer has")
        .takes(heaterFields())
        .answers(printer)
        .handledBy(setTemperatures, fleet);
    routes.add("POST", "/printers/{id}/fan", "printers.fan", Role::Operator, "Set the part fan")
        .takes({{"speed", number(0, 255), "", kRequired}})
        .answers(printer)
        .handledBy(setFan, fleet);
    routes
        .add("POST", "/printers/{id}/factors", "printers.factors", Role::Operator,
             "Set the speed and flow factors")
        .takesOnly({{"speed", number(10, 999), "Percent"}, {"flow", number(10, 300), "Percent"}})
        .answers(printer)
        .handledBy(setFactors, fleet);
    routes
        .add("POST", "/printers/{id}/babystep", "printers.babystep", Role::Operator,
             "Nudge Z while printing. 409 gives the reason where the firmware cannot")
        .takes({{"z", number(-kLargestBabystep, kLargestBabystep), "mm", kRequired}})
        .answers(printer)
        .handledBy(babystep, fleet);
}

}  // namespace spinneret::printers
