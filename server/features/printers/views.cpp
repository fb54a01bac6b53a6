#include "server/features/printers/views.h"

namespace spinneret::printers {
namespace {

using namespace schema;

// clang-format off
const View<serial::Reading> kReading("Reading", {
    {"actual", &serial::Reading::actual, nullable(number())},
    {"target", &serial::Reading::target, nullable(number())},
});

const View<Alarm> kAlarm("Alarm", {
    {"kind", &Alarm::kind, choice({serial::kAlarmKindNames.names.begin(), serial::kAlarmKindNames.names.end()})},
    {"message", &Alarm::message, string()},
    {"time", &Alarm::raisedAt, integer()},
});

const View<serial::Question> kQuestion("Question", {
    {"text", &serial::Question::text, string()},
    {"choices", &serial::Question::choices, listOf(string())},
    {"atPrinter", &serial::Question::atPrinter, boolean(), "Only the printer's knob can answer, and there are no choices"},
});

const View<serial::CardPrint> kCard("CardPrint", {
    {"file", &serial::CardPrint::file, nullable(string())},
    {"progress", &serial::CardPrint::progress, decimal(1e6), "From 0 to 1, by bytes"},
});

const View<CameraSettings> kCameraUse(nullptr, {
    {"timelapse", &CameraSettings::timelapse, boolean()},
    {"upsideDown", &CameraSettings::upsideDown, boolean()},
});
// clang-format on

struct ShownPrinter {
    fleet::Fleet& fleet;
    const fleet::Printer& printer;
};

/// A member of the printer, or of its status.
template <typename... Members>
auto own(Members... members) {
    return [get = path(members...)](const ShownPrinter& shown) {
        return get(shown.printer);
    };
}

template <typename Member>
auto reported(Member member) {
    return own(&fleet::Printer::status, member);
}

Type temperaturesType() {
    return named("Temperatures", dictionaryOf(kReading.type()));
}

Type unsupportedType() {
    Fields features;
    for (const std::string_view name : serial::kFeatureNames.names) {
        features.push_back({std::string(name), string(), "", kSometimes});
    }
    return object(features);
}

Json viewUnsupported(const ShownPrinter& shown) {
    Json view = Json::object();
    for (const auto& [feature, reason] : shown.printer.status.unsupported) {
        view[std::string(serial::kFeatureNames(feature))] = reason;
    }
    return view;
}

Json viewCameraUse(const ShownPrinter& shown) {
    const CameraSettings& camera = shown.printer.record.settings.camera;
    return camera.url.empty() ? Json() : kCameraUse.view(camera);
}

Json viewLimits(const ShownPrinter& shown) {
    const auto& limits = shown.printer.record.capabilities.limits;
    return limits ? Json(limits->report()) : Json();
}

using Shown = const ShownPrinter&;
using fleet::Printer;
using serial::Status;

// Its settings come from their own table.
// clang-format off
const View<ShownPrinter> kPrinter(nullptr, {
    {"id", own(&Printer::record, &PrinterRecord::id), integer()},
    {"state", [](Shown shown) { return shown.fleet.stateOf(shown.printer); }, oneOf(serial::kPrinterStateNames)},
    {"error", reported(&Status::problem), nullable(string()), "Why it is not ready"},
    {"bedClear", own(&Printer::record, &PrinterRecord::bedClear), boolean()},
    {"temperatures", [](Shown shown) { return viewTemperatures(shown.printer.temperatures); }, temperaturesType(),
     "In °C, by heater: tool0 and bed, and tool1… and chamber where the printer has them"},
    {"job", own(&Printer::job), nullable(integer()), "The job that is printing, paused or interrupted on it"},
    {"firmware", reported(&Status::firmware), nullable(string())},
    {"camera", viewCameraUse, nullable(kCameraUse.type()), "Null if it has none"},
    {"offsets", [](Shown shown) { return shown.printer.offsets.byHeater; }, dictionaryOf(number()),
     "Degrees by which an OctoPrint client has shifted the temperatures of its jobs, by heater"},
    {"isDefault", [](Shown shown) { return shown.printer.record.id == shown.fleet.printers().defaultId(); }, boolean(),
     "Whether it is behind OctoPrint's API at the top"},
    {"limits", viewLimits, nullable(string()), "The motion limits that its firmware has told, as M503 lines"},
    {"question", [](Shown shown) { return kQuestion.viewIfAny(shown.printer.status.question); }, nullable(kQuestion.type())},
    {"alarms", [](Shown shown) { return kAlarm.viewAll(shown.printer.alarms); }, listOf(kAlarm.type())},
    {"warnings", reported(&Status::warnings), listOf(string()), "They stand for as long as their cause does"},
    {"detectedDialect", [](Shown shown) { return shown.printer.record.dialect(); }, nullable(oneOf(serial::kDialectNames)),
     "The one in use, or null until it has first answered"},
    {"unsupported", viewUnsupported, unsupportedType(), "What its firmware cannot do, each with the reason"},
    {"card", [](Shown shown) { return viewCard(shown.printer.status.card); }, nullable(kCard.type())},
    {"busy", reported(&Status::busy), nullable(string()),
     "What it is doing by itself, such as an SD card print or a tuning. The queue waits meanwhile"},
    {"heatedByHand", reported(&Status::heatedByHand), boolean(), "It is busy only with heat that Spinneret did not order. bed-clear ends that"},
});

const View<fleet::TemperatureSample> kSample("Sample", {
    {"time", &fleet::TemperatureSample::time, integer(), "Seconds since 1970"},
    {"temperatures", [](const fleet::TemperatureSample& sample) { return viewTemperatures(sample.temperatures); }, temperaturesType()},
});
// clang-format on

}  // namespace

Type printerType() {
    static const Type type =
        named("Printer", object(kPrinter.fields() + printerSettingsTable().fields()));
    return type;
}

Json viewPrinter(fleet::Fleet& fleet, const fleet::Printer& printer) {
    Json view = kPrinter.view({fleet, printer});
    view.update(printerSettingsTable().view(printer.record.settings));
    view["bed"] = point().show(view.at("bed"));
    return view;
}

Task<Json> viewPrinterAfter(Task<> done, fleet::Fleet& fleet, PrinterId id) {
    co_await done;
    co_return viewPrinter(fleet, fleet.printers().get(id));
}

Type sampleType() {
    return kSample.type();
}

Json viewSample(const fleet::TemperatureSample& sample) {
    return kSample.view(sample);
}

Json viewTemperatures(const serial::Temperatures& temperatures) {
    Json view{{"bed", kReading.view(temperatures.bed)}};
    for (std::size_t tool = 0; tool < temperatures.toolCount(); ++tool) {
        view["tool" + std::to_string(tool)] = kReading.view(temperatures.tools.at(tool));
    }
    if (temperatures.chamber.actual) {
        view["chamber"] = kReading.view(temperatures.chamber);
    }
    return view;
}

Json viewCard(const std::optional<serial::CardPrint>& card) {
    return kCard.viewIfAny(card);
}

}  // namespace spinneret::printers
