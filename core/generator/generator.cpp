#include "core/generator/generator.h"

#include <fmt/format.h>

#include <array>

#include "core/settings/table.h"
#include "core/spin/vase.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

namespace spinneret::generator {
namespace {

constexpr std::array kGenerators{
    Generator{"spin", "profile", spin::designVase},
};

std::optional<std::string> readScript(const Inputs& inputs, std::string_view role) {
    const auto found = inputs.find(role);
    return found == inputs.end() ? std::nullopt : std::optional(text::decode(found->second));
}

}  // namespace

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

Plan::Plan(const Generator& generator, settings::Settings settings, const Inputs& inputs,
           Warnings& warnings)
    : settings_(std::move(settings)),
      scripts_{readScript(inputs, "start"), readScript(inputs, "end")} {
    const auto main = inputs.find(generator.mainInput);
    if (main == inputs.end()) {
        throw InputError(fmt::format("{} needs a {}.", generator.name, generator.mainInput));
    }
    shape_ = generator.design(settings_, main->second, warnings);
}

void Plan::writeGcode(ByteSink& sink) const {
    toolpath::Emitter emitter(settings_, scripts_, sink);
    emitter.begin();
    shape_->trace(emitter);
    emitter.finish();
}

}  // namespace spinneret::generator
