#include "core/registry/registry.h"

#include <fmt/format.h>

#include <array>

#include "core/generators/hole/design.h"
#include "core/generators/pipe/pipe.h"
#include "core/generators/vase/vase.h"
#include "core/settings/table.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"
#include "core/toolpath/cold_nozzle_warning.h"

namespace spinneret::registry {
namespace {

constexpr std::array kGenerators{
    Generator{"spin", "profile", vase::designVase},
    Generator{"pipe", "", pipe::designPipe},
    Generator{"hole", "", hole::designHoles},
    Generator{"slice", "model", nullptr},
};

toolpath::EmitterOptions machineOf(const settings::Settings& settings) {
    return {.tools = {{0, {settings.number("filamentDiameter"), settings.number("eTemp")}}},
            .bedTemp = settings.number("bedTemp"),
            .height = settings.number("bedsizeZ"),
            .extrusionFactor = settings.number("extrusionFactor"),
            .travelSpeed = settings.number("travelSpeed"),
            .liftSpeed = settings.number("travelSpeed"),
            .retractLength = settings.number("retractLength"),
            .retractSpeed = settings.number("retractSpeed")};
}

std::optional<std::string> readScript(const Inputs& inputs, std::string_view role) {
    const auto found = inputs.find(role);
    return found == inputs.end() ? std::nullopt : std::optional(text::decode(found->second));
}

}  // namespace

toolpath::Scripts scriptsOf(const Inputs& inputs) {
    return {readScript(inputs, "start"), readScript(inputs, "end")};
}

const settings::Scope& Generator::scope() const {
    return *settings::findScope(name);
}

std::span<const Generator> generators() {
    return kGenerators;
}

const Generator& findGenerator(std::string_view name) {
    std::vector<std::string_view> names;
    for (const Generator& generator : kGenerators) {
        if (generator.name == settings::foldName(name)) {
            return generator;
        }
        names.push_back(generator.name);
    }
    throw InputError(fmt::format("There is no generator {}. Choose from: {}.", text::quote(name),
                                 fmt::join(names, ", ")));
}

GeneratorRun::GeneratorRun(const Generator& generator, settings::Settings settings,
                           const Inputs& inputs, Warnings& warnings, Purpose purpose)
    : settings_(std::move(settings)), scripts_(scriptsOf(inputs)) {
    if (generator.slices()) {
        throw std::logic_error("a model is sliced in a process of its own");
    }
    const auto main = inputs.find(generator.mainInput);
    if (main == inputs.end() && !generator.mainInput.empty()) {
        throw InputError(fmt::format("{} needs a {}.", generator.name, generator.mainInput));
    }
    if (inputs.contains("profile") && generator.mainInput != "profile") {
        throw InputError(fmt::format("{} takes no profile.", generator.name));
    }
    const NamedBytes none;
    shape_ = generator.design(settings_, main == inputs.end() ? none : main->second, warnings);
    if (purpose == Purpose::Print) {
        shape_->requirePrintable();
        toolpath::warnOfColdNozzle(machineOf(settings_), scripts_, warnings);
    }
}

void GeneratorRun::writeModel(std::string_view format, ByteSink& sink) const {
    const std::vector<std::string_view> formats = shape_->modelFormats();
    if (std::ranges::find(formats, format) == formats.end()) {
        throw InputError(fmt::format("{} writes no model as {}, only G-code{}{}.",
                                     settings_.scope().name, text::quote(format),
                                     formats.empty() ? "" : " and ", fmt::join(formats, ", ")));
    }
    shape_->writeModel(format, sink);
}

void GeneratorRun::writeGcode(ByteSink& sink) const {
    toolpath::Emitter emitter(settings_, machineOf(settings_), scripts_, sink);
    emitter.begin();
    shape_->trace(emitter);
    emitter.finish();
}

}  // namespace spinneret::registry
