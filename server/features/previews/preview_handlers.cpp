#include <nlohmann/json.hpp>

#include "core/settings/value.h"
#include "server/api/handlers.h"
#include "server/features/previews/previews.h"
#include "server/model/analysis_view.h"

namespace spinneret::api {
namespace {

using fleet::Previews;

Previews::Request readPreviewRequest(Services& services, Call& call) {
    Previews::Request request{takeUpload(services, call)};
    const Params& params = call.params;
    std::vector<std::string> fields(fleet::kInputRoles.begin(), fleet::kInputRoles.end());
    fields.insert(fields.end(), {"generator", "presets", "printer", "exact", "format", "offset"});
    params.refuseOthersThan(fields);
    request.inputs = request.upload->inputs(params.textOr("generator", ""));
    if (request.inputs.generator.empty()) {
        throw InputError("A preview is of a generator's inputs. Ready G-code has none.");
    }
    if (params.has("printer")) {
        const fleet::Printer& printer = services.fleet.printers().get(params.id("printer"));
        request.machine = printer.machine();
        request.limits = printer.limits();
    }
    return request;
}

Json viewOutline(const generators::Outline& outline) {
    Json turns = Json::array();
    for (const generators::Outline::Turn& turn : outline.turns) {
        turns.push_back(
            {rounded(turn.z), rounded(turn.radius), rounded(turn.rise), rounded(turn.step)});
    }
    Json section = Json::array();
    for (const generators::Outline::SectionPoint& point : outline.section) {
        section.push_back({rounded(point.angle), rounded(point.scale), rounded(point.cut)});
    }
    return {{"profile", outline.profile},         {"turns", turns},
            {"troubles", outline.troubles},       {"section", section},
            {"twistPerMm", outline.twistPerMm},   {"hasFloor", outline.hasFloor},
            {"layerHeight", outline.layerHeight}, {"overhang", outline.overhang}};
}

Json viewSummary(const Previews::Summary& summary) {
    Json given = Json::object();
    for (const settings::Settings::Slot& slot : summary.settings.slots()) {
        if (!slot.isDefault()) {
            given[std::string(slot.setting->name)] = settings::formatValue(slot.value);
        }
    }
    Json facts = Json::array();
    for (const auto& [title, value] : summary.facts) {
        facts.push_back({{"title", title}, {"value", value}});
    }
    return {{"seconds", rounded(summary.seconds)},
            {"filamentMm", rounded(summary.filamentMm)},
            {"grams", rounded(summary.grams)},
            {"warnings", summary.warnings},
            {"settings", given},
            {"facts", facts},
            {"modelFormats", summary.modelFormats},
            {"outline", summary.outline ? viewOutline(*summary.outline) : Json()}};
}

std::function<void(Outcome<Previews::File>)> replyWithFile(const Reply& reply, const char* type) {
    return [reply, type](const Outcome<Previews::File>& file) {
        reply([&] {
            return Result{.download = Download{file.get(), file.get()->size(), "", type}};
        });
    };
}

void sendPreviewFile(Services& services, Call& call, const Reply& reply, Previews::Form form,
                     const char* type) {
    services.previews.write(readPreviewRequest(services, call), form, replyWithFile(reply, type));
}

}  // namespace

void previewSummary(Services& services, Call& call, const Reply& reply) {
    const auto send = [reply](const Outcome<Previews::Summary>& summary) {
        reply([&] { return Result{dumpJson(viewSummary(summary.get()))}; });
    };
    const bool exact = call.params.flagOr("exact", false);
    services.previews.summarize(readPreviewRequest(services, call), exact, send);
}

void previewGcode(Services& services, Call& call, const Reply& reply) {
    sendPreviewFile(services, call, reply, Previews::Form::Gcode, "text/plain; charset=utf-8");
}

void previewToolpath(Services& services, Call& call, const Reply& reply) {
    sendPreviewFile(services, call, reply, Previews::Form::Toolpath, "application/octet-stream");
}

void previewModel(Services& services, Call& call, const Reply& reply) {
    services.previews.writeModel(readPreviewRequest(services, call),
                                 call.params.textOr("format", "stl"),
                                 replyWithFile(reply, "application/octet-stream"));
}

Result getPreviewProgress(Services& services, Call&) {
    return {dumpJson({{"slicing", orNull(services.previews.slicing())}})};
}

void previewPicture(Services& services, Call& call, const Reply& reply) {
    sendPreviewFile(services, call, reply, Previews::Form::Picture, "image/png");
}

}  // namespace spinneret::api
