#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/text/strings.h"
#include "serial/transport/discovery.h"
#include "server/api/handlers.h"
#include "server/features/printers/views.h"

namespace spinneret::api {
namespace {

using fleet::PrinterId;

constexpr double kWeekSeconds = 604'800;

fleet::Printer& printerOf(Services& services, const Call& call) {
    return services.fleet.printers().get(call.params.id());
}

Result showPrinter(Services& services, PrinterId id, HttpStatus status = HttpStatus::Ok) {
    return {dumpJson(viewPrinter(services.fleet, services.fleet.printers().get(id))), status};
}

bool asksForDetection(const Params& params) {
    return params.has("baud") && params.document("baud") == "auto";
}

/// A script that is not named stays as it is, and an empty one is removed.
void readScripts(const Params& given, std::map<std::string, std::string>& scripts) {
    const auto& hooks = serial::kScriptHookNames.names;
    const std::vector<std::string> names(hooks.begin(), hooks.end());
    given.refuseOthersThan(names);
    for (const std::string& name : names) {
        if (given.has(name)) {
            scripts[name] = given.text(name);
        }
    }
    std::erase_if(scripts, [](const auto& script) { return script.second.empty(); });
}

Head readHead(const Params& given) {
    constexpr double kUsualTilt = 45;
    given.refuseOthersThan(
        {"rotationAxis", "tiltAxis", "endless", "rotationOffset", "nozzleTilt", "belt"});
    const auto axisOf = [&](const std::string& name) {
        const std::string letter = given.textOr(name, "");
        if (letter.size() > 1 || (letter.size() == 1 && !text::contains(kRotaryLetters, letter))) {
            throw Problem(HttpStatus::Unprocessable,
                          name + " must be A, B, C, U, V or W, or null.");
        }
        return letter.empty() ? '\0' : letter.front();
    };
    Head head{.rotationAxis = axisOf("rotationAxis"),
              .tiltAxis = axisOf("tiltAxis"),
              .endless = given.flagOr("endless", false),
              .belt = given.flagOr("belt", false)};
    if (head.tiltAxis != '\0' &&
        (head.rotationAxis == '\0' || head.rotationAxis == head.tiltAxis)) {
        throw Problem(HttpStatus::Unprocessable,
                      "A tiltAxis needs a rotationAxis with another letter.");
    }
    if (given.has("rotationOffset")) {
        head.rotationOffset = given.number("rotationOffset", -360, 360);
    }
    const bool isTilted = head.belt || head.rotationAxis != '\0';
    head.nozzleTilt = isTilted ? kUsualTilt : 0;
    head.nozzleTilt = given.has("nozzleTilt") ? given.number("nozzleTilt", 0, 90) : head.nozzleTilt;
    head.nozzleTilt = head.tiltAxis == '\0' ? head.nozzleTilt : 0;
    return head;
}

std::optional<serial::Dialect> readDialect(const std::string& name) {
    const auto dialect = serial::kDialectNames.find(name);
    if (!dialect && name != "auto") {
        throw Problem(HttpStatus::Unprocessable,
                      fmt::format("dialect must be auto or one of {}, not {}.",
                                  fmt::join(serial::kDialectNames.names, ", "), text::quote(name)));
    }
    return dialect;
}

/// What its jobs are checked against, and what is done to them. Null or empty text clears one.
void readJobSettings(const Params& params, store::PrinterSettings& settings) {
    const auto isGiven = [&](const char* name) {
        return params.has(name) && !params.document(name).empty();
    };
    if (params.mentions("nozzle")) {
        settings.machine.nozzle =
            isGiven("nozzle") ? std::optional(params.number("nozzle", 0.1, 5)) : std::nullopt;
    }
    if (params.mentions("head")) {
        settings.machine.head = params.has("head") ? readHead(params.object("head")) : Head{};
    }
    if (params.mentions("material")) {
        settings.material = isGiven("material") ? params.label("material") : "";
    }
    if (params.mentions("postProcess")) {
        settings.postProcess = isGiven("postProcess") ? params.list("postProcess") : "";
    }
    if (params.has("arcs")) {
        const auto arcs = store::kArcsNames.find(params.document("arcs"));
        if (!arcs) {
            throw Problem(HttpStatus::Unprocessable, "arcs must be auto, yes or no.");
        }
        settings.arcs = *arcs;
    }
    settings.showProgress = params.flagOr("showProgress", settings.showProgress);
    settings.inService = params.flagOr("inService", settings.inService);
    settings.demandsClearBed = params.flagOr("demandsClearBed", settings.demandsClearBed);
    if (params.mentions("tags")) {
        settings.tags = params.tags();
    }
}

/// `settings` with whatever the call gives in its place.
store::PrinterSettings readSettings(const Params& params, store::PrinterSettings settings) {
    const bool isNew = settings.name.empty();
    if (isNew || params.has("name")) {
        settings.name = params.label("name");
    }
    if (isNew || params.has("port")) {
        settings.port = params.label("port");
    }
    if (params.has("baud") && !asksForDetection(params)) {
        settings.baud = static_cast<int>(params.integer("baud", 300, 12'000'000));
    }
    if (isNew || params.has("bed")) {
        settings.machine.bed = params.size("bed", 10, 5000);
    }
    if (params.has("maxNozzleTemp")) {
        settings.machine.maxNozzleTemp = params.number("maxNozzleTemp", 0, store::kHottestNozzle);
    }
    if (params.has("maxBedTemp")) {
        settings.machine.maxBedTemp = params.number("maxBedTemp", 0, store::kHottestBed);
    }
    if (params.has("sending")) {
        const auto sending = serial::kSendingNames.find(params.text("sending"));
        if (!sending) {
            throw Problem(HttpStatus::Unprocessable, "sending must be auto or strict.");
        }
        settings.sending = *sending;
    }
    if (params.has("dialect")) {
        settings.dialect = readDialect(params.text("dialect"));
    }
    for (const store::TimeoutField& field : store::kTimeoutFields) {
        if (params.has(field.name)) {
            settings.timeouts.*field.seconds = params.number(field.name, 0.1, kWeekSeconds);
        }
    }
    if (params.has("scripts")) {
        readScripts(params.object("scripts"), settings.scripts);
    }
    readJobSettings(params, settings);
    return settings;
}

}  // namespace

fleet::Callback replyWithPrinter(Services& services, PrinterId id, const Reply& reply,
                                 HttpStatus status) {
    return [&services, id, reply, status] {
        reply([&] { return showPrinter(services, id, status); });
    };
}

Result listPrinters(Services& services, Call&) {
    Json printers = Json::array();
    for (const auto& [id, printer] : services.fleet.printers().all()) {
        printers.push_back(viewPrinter(services.fleet, printer));
    }
    return {dumpJson(printers)};
}

Result getPrinter(Services& services, Call& call) {
    return showPrinter(services, call.params.id());
}

void createPrinter(Services& services, Call& call, const Reply& reply) {
    fleet::Printer& printer = services.fleet.addPrinter(readSettings(call.params, {}));
    if (asksForDetection(call.params)) {
        services.fleet.detectBaud(printer.record.id, {});
    }
    // The answer waits for the first try at the port, so that it can say what is wrong with it.
    services.fleet.printers().connect(
        printer, replyWithPrinter(services, printer.record.id, reply, HttpStatus::Created));
}

Result updatePrinter(Services& services, Call& call) {
    const store::PrinterRecord& record = printerOf(services, call).record;
    services.fleet.updatePrinter(record.id, readSettings(call.params, record.settings));
    if (asksForDetection(call.params)) {
        services.fleet.detectBaud(record.id, {});
    }
    return showPrinter(services, record.id);
}

/// The settings that change in a day's work, and so need no admin.
Result tendPrinter(Services& services, Call& call) {
    call.params.refuseOthersThan({"id", "material", "inService"});
    return updatePrinter(services, call);
}

Result makeDefaultPrinter(Services& services, Call& call) {
    services.fleet.printers().makeDefault(printerOf(services, call));
    return showPrinter(services, call.params.id());
}

Result deletePrinter(Services& services, Call& call) {
    services.fleet.removePrinter(call.params.id());
    return {};
}

Result getTemperatureHistory(Services& services, Call& call) {
    Json samples = Json::array();
    for (const fleet::TemperatureSample& sample : printerOf(services, call).history) {
        samples.push_back(viewSample(sample));
    }
    return {dumpJson(samples)};
}

void sendCommands(Services& services, Call& call, const Reply& reply) {
    const PrinterId id = printerOf(services, call).record.id;
    services.fleet.sendCommands(id, call.params.texts("commands"),
                                replyWithPrinter(services, id, reply));
}

void detectBaud(Services& services, Call& call, const Reply& reply) {
    const PrinterId id = call.params.id();
    services.fleet.detectBaud(id, replyWithPrinter(services, id, reply));
}

void answerQuestion(Services& services, Call& call, const Reply& reply) {
    fleet::Printer& printer = printerOf(services, call);
    services.fleet.printers().answer(printer, static_cast<std::size_t>(call.params.id("choice")),
                                     replyWithPrinter(services, printer.record.id, reply));
}

Result clearAlarms(Services& services, Call& call) {
    services.fleet.printers().clearAlarms(printerOf(services, call));
    return showPrinter(services, call.params.id());
}

Result clearOffsets(Services& services, Call& call) {
    fleet::Printer& printer = printerOf(services, call);
    auto offsets = printer.offsets.byHeater;
    for (auto& [heater, degrees] : offsets) {
        degrees = 0;
    }
    services.fleet.printers().shiftHeat(printer, offsets);
    return showPrinter(services, printer.record.id);
}

void connectPrinter(Services& services, Call& call, const Reply& reply) {
    const PrinterId id = call.params.id();
    services.fleet.connect(id, [&services, id, reply] {
        reply([&] {
            const serial::Status& status = services.fleet.printers().get(id).status;
            if (status.state == serial::PrinterState::Offline && !status.problem.empty()) {
                throw Problem(HttpStatus::Conflict, status.problem);
            }
            return showPrinter(services, id);
        });
    });
}

void disconnectPrinter(Services& services, Call& call, const Reply& reply) {
    const PrinterId id = call.params.id();
    services.fleet.disconnect(id, replyWithPrinter(services, id, reply));
}

Result confirmBedClear(Services& services, Call& call) {
    services.fleet.confirmBedClear(call.params.id());
    return showPrinter(services, call.params.id());
}

void emergencyStop(Services& services, Call& call, const Reply& reply) {
    const PrinterId id = call.params.id();
    services.fleet.emergencyStop(id, replyWithPrinter(services, id, reply));
}

void listPorts(Services& services, Call&, const Reply& reply) {
    using Found = std::vector<serial::FoundPort>;
    services.workers.run<Found>(serial::discoverPorts, [reply](const Outcome<Found>& found) {
        reply([&] {
            Found all = found.get();
            all.push_back({"virtual", "virtual", "Simulated printer"});
            Json ports = Json::array();
            for (const serial::FoundPort& port : all) {
                ports.push_back({{"port", port.port},
                                 {"device", port.device},
                                 {"description", port.description},
                                 {"usb", port.usb}});
            }
            return Result{dumpJson(ports)};
        });
    });
}

}  // namespace spinneret::api
