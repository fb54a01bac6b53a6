#include "server/features/previews/routes.h"

#include "core/settings/value.h"
#include "server/features/jobs/submitting.h"

namespace spinneret::previews {
namespace {

using namespace schema;

using generators::Outline;
using Summary = Previews::Summary;

Json viewTurns(const Outline& outline) {
    Json turns = Json::array();
    for (const Outline::Turn& turn : outline.turns) {
        turns.push_back(
            {rounded(turn.z), rounded(turn.radius), rounded(turn.rise), rounded(turn.step)});
    }
    return turns;
}

Json viewSection(const Outline& outline) {
    Json section = Json::array();
    for (const Outline::SectionPoint& point : outline.section) {
        section.push_back({rounded(point.angle), rounded(point.scale), rounded(point.cut)});
    }
    return section;
}

Json viewGivenSettings(const Summary& summary) {
    Json given = Json::object();
    for (const settings::Settings::Slot& slot : summary.settings.slots()) {
        if (!slot.isDefault()) {
            given[std::string(slot.setting->name)] = settings::formatValue(slot.value);
        }
    }
    return given;
}

Json viewFacts(const Summary& summary) {
    Json facts = Json::array();
    for (const auto& [title, value] : summary.facts) {
        facts.push_back({{"title", title}, {"value", value}});
    }
    return facts;
}

// clang-format off
const View<Outline> kOutline("Outline", {
    {"profile", &Outline::profile, listOf(tupleOf(2)), "[radius, z], as it was read"},
    {"turns", viewTurns, listOf(tupleOf(4)), "[z, radius, rise, largest step sideways] of at most some 600 turns"},
    {"troubles", &Outline::troubles, listOf(tupleOf(2)), "[from z, to z] where it is too shallow to print well"},
    {"section", viewSection, listOf(tupleOf(3)), "[degrees, scale, cut]: there the wall lies at a turn's radius × scale − cut"},
    {"twistPerMm", &Outline::twistPerMm, number(), "In degrees"},
    {"hasFloor", &Outline::hasFloor, boolean()},
    {"layerHeight", &Outline::layerHeight, number()},
    {"overhang", &Outline::overhang, number()},
});

const View<Summary> kSummary("Preview", {
    {"seconds", &Summary::seconds, decimal(), "Without travel and acceleration, unless exact was asked for"},
    {"filamentMm", &Summary::filamentMm, decimal()},
    {"grams", &Summary::grams, decimal(), "Of PLA"},
    {"warnings", &Summary::warnings, listOf(string())},
    {"settings", viewGivenSettings, dictionaryOf(string()), "Those that are not at their default, as a config would write them"},
    {"facts", viewFacts, listOf(object({{"title", string()}, {"value", string()}}))},
    {"modelFormats", &Summary::modelFormats, listOf(string())},
    {"outline", [](const Summary& summary) { return kOutline.viewIfAny(summary.outline); }, nullable(kOutline.type())},
});
// clang-format on

/// The upload stays in the call, and so its files last for as long as that does.
pipeline::Order readOrder(presets::SlicePresets& presets, fleet::PrinterRegistry& printers,
                          Call& call) {
    call.upload = jobs::takeInputs(presets, call);
    pipeline::Order order{call.upload->folder(),
                          call.upload->inputs(call.find<std::string>("generator").value_or(""))};
    if (order.inputs.generator.empty()) {
        throw InputError("A preview is of a generator's inputs. Ready G-code has none.");
    }
    if (const auto id = call.find<PrinterId>("printer")) {
        order.target.machine = printers.get(*id).machine();
        order.limits = printers.get(*id).limits();
    }
    return order;
}

Task<Download> sendFile(Task<fs::path> made, const char* type) {
    const fs::path file = co_await made;
    co_return downloadOfFile(file, type);
}

Task<Json> summarize(Previews& previews, presets::SlicePresets& presets,
                     fleet::PrinterRegistry& printers, Call& call) {
    const bool exact = call.get<bool>("exact");
    const pipeline::Order order = readOrder(presets, printers, call);
    const Summary summary = co_await previews.summarize(order, exact);
    co_return kSummary.view(summary);
}

auto sending(Previews::Form form, const char* type) {
    return [form, type](Previews& previews, presets::SlicePresets& presets,
                        fleet::PrinterRegistry& printers, Call& call) {
        return sendFile(previews.write(readOrder(presets, printers, call), form), type);
    };
}

Task<Download> sendModel(Previews& previews, presets::SlicePresets& presets,
                         fleet::PrinterRegistry& printers, Call& call) {
    return sendFile(
        previews.writeModel(readOrder(presets, printers, call), call.get<std::string>("format")),
        kBinaryType);
}

Json getProgress(Previews& previews, Call&) {
    return {{"slicing", previews.slicing()}};
}

}  // namespace

void addRoutes(Routes& routes, Previews& previews, presets::SlicePresets& presets,
               fleet::PrinterRegistry& printers) {
    const Fields options{
        {"printer", integer(), "Whose bed, nozzle and limits it is made for"},
        {"exact", withDefault(boolean(), false), "Write and analyse the G-code for the time"},
        {"format", withDefault(line(), "stl"), "For a model: one of modelFormats"},
        {"offset", integer(), "Over the WebSocket: where the next piece of the file starts"}};
    const auto add = [&](const char* path, const char* name, const char* summary) {
        return routes.add("POST", path, name, Role::Operator, summary)
            .takesOnly(jobs::inputFields() + options, "PreviewRequest")
            .withFiles()
            .changesNothing();
    };

    add("/preview", "previews.summary", "What a generator would make, without queueing it")
        .answers(kSummary.type())
        .handledBy(summarize, previews, presets, printers);
    add("/preview/gcode", "previews.gcode", "A preview's G-code")
        .sends({kTextType})
        .handledBy(sending(Previews::Form::Gcode, kTextType), previews, presets, printers);
    add("/preview/toolpath", "previews.toolpath",
        "A preview's moves, in the form of a job's toolpath")
        .sends({kBinaryType})
        .handledBy(sending(Previews::Form::Toolpath, kBinaryType), previews, presets, printers);
    add("/preview/picture", "previews.picture", "An image of a preview")
        .sends({"image/png"})
        .handledBy(sending(Previews::Form::Image, "image/png"), previews, presets, printers);
    add("/preview/model", "previews.model", "A preview as a model")
        .sends({kBinaryType})
        .handledBy(sendModel, previews, presets, printers);
    routes
        .add("GET", "/preview/progress", "previews.progress", Role::Operator,
             "How far the preview that is being sliced has come")
        .answers(object({{"slicing", nullable(number()), "From 0 to 1"}}))
        .handledBy(getProgress, previews);
}

}  // namespace spinneret::previews
