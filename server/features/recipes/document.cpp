#include "server/features/recipes/document.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/settings/table.h"
#include "core/settings/value.h"
#include "core/slicer/planar/options.h"
#include "core/text/base64.h"
#include "core/text/strings.h"
#include "server/features/recipes/format.h"
#include "server/model/problem.h"

namespace spinneret::recipes {
namespace {

constexpr std::array kCodeRoles{"start", "end"};

std::string settingFor(const char* codeRole) {
    return fmt::format("{}_gcode", codeRole);
}

void requireInRange(const settings::Settings& settings, const Json& parameter) {
    const std::string name = parameter.at("setting");
    const settings::Setting* setting = settings::findSetting(settings.scope(), name);
    if (setting == nullptr || setting->name != name ||
        (setting->type != settings::Type::Number && setting->type != settings::Type::Integer)) {
        throw InputError(fmt::format("the parameter {} is no setting of {} that takes a number.",
                                     text::quote(name), settings.scope().name));
    }
    const double min = parameter.at("min");
    const double max = parameter.at("max");
    if (min > max) {
        throw InputError(fmt::format("the parameter {} has its min above its max.", name));
    }
    if (const auto value = settings.numberUnlessAutomatic(name);
        value && (*value < min || *value > max)) {
        throw InputError(fmt::format("{} is {:g}, and this recipe is meant for {:g} to {:g}.", name,
                                     *value, min, max));
    }
}

Json withoutId(Json recipe) {
    recipe.erase("id");
    return recipe;
}

Json parseRecipe(const NamedBytes& file) {
    if (file.bytes.size() > limits::kRecipeBytes) {
        throw LimitError(fmt::format("it is larger than the limit of {} for a recipe.",
                                     text::formatBytes(limits::kRecipeBytes)));
    }
    Json recipe = parseShared(file);
    if (!recipe.contains(kFormatMember)) {
        throw InputError(
            fmt::format("it is no recipe, which would have the member {}.", kFormatMember));
    }
    if (recipe[kFormatMember].is_number() && recipe[kFormatMember] > kFormat) {
        throw InputError(fmt::format(
            "it is from a newer version of Spinneret, in format {}. This one reads format {}.",
            dumpJson(recipe[kFormatMember]), kFormat));
    }
    return recipe;
}

/// The settings and the other members, side by side by their names.
Json flattened(const Document& recipe) {
    Json flat = withoutId(recipe.json());
    flat.erase("parent");
    flat.erase("settings");
    if (flat.contains("model")) {
        flat["model"] = fmt::format("{} ({})", flat["model"].value("name", ""),
                                    hashOf(flat["model"]).substr(0, 8));
    }
    const Json settings = recipe.json().value("settings", Json::object());
    for (const auto& setting : settings.items()) {
        flat["settings." + setting.key()] = setting.value();
    }
    return flat;
}

}  // namespace

Document::Document(Json json) : json_(std::make_shared<const Json>(std::move(json))) {}

Document Document::read(const NamedBytes& file) {
    const auto named = [&](const std::exception& error) {
        return fmt::format("{}: {}", text::printable(file.name), error.what());
    };
    try {
        Json recipe = parseRecipe(file);
        if (!recipe.contains("id")) {
            return seal(std::move(recipe));
        }
        if (recipe["id"] != hashOf(withoutId(recipe))) {
            throw InputError(
                "it has been altered, for its content does not match its id. To take it as a new "
                "recipe, remove the id.");
        }
        Document document(std::move(recipe));
        checkMembers(document.json());
        document.check();
        return document;
    } catch (const LimitError& error) {
        throw LimitError(named(error));
    } catch (const InputError& error) {
        throw InputError(named(error));
    }
}

Document Document::seal(Json draft) {
    for (auto member = draft.begin(); member != draft.end();) {
        const bool isBlank =
            member->empty() || (member->is_string() && member->get<std::string>().empty());
        member = isBlank ? draft.erase(member) : std::next(member);
    }
    draft[kFormatMember] = kFormat;
    draft.emplace("version", 1);
    checkMembers(draft);
    const settings::Settings settings = Document(draft).settingsWith({});
    draft["generator"] = settings.scope().name;
    draft["settings"] = toJson(settings);
    // Code must stand where it is shown before it is used.
    for (const char* role : kCodeRoles) {
        if (const std::string code = draft["settings"].value(settingFor(role), ""); !code.empty()) {
            draft.emplace(role, settings::linesOf(code));
        }
        draft["settings"].erase(settingFor(role));
    }
    draft["id"] = hashOf(withoutId(draft));
    Document document(std::move(draft));
    document.check();
    if (document.toFile().size() > limits::kRecipeBytes) {
        throw LimitError(fmt::format("it would be larger than the limit of {} for a recipe.",
                                     text::formatBytes(limits::kRecipeBytes)));
    }
    return document;
}

Document Document::stored(const std::string& text) {
    return Document(parseJson(text));
}

std::string Document::text(const char* member) const {
    return json_->value(member, "");
}

std::string Document::toFile() const {
    return json_->dump(4, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json Document::summary() const {
    Json summary = *json_;
    for (const char* large : {"profile", "model", "start", "end"}) {
        summary.erase(large);
    }
    return summary;
}

Json Document::nextDraft() const {
    Json draft = withoutId(*json_);
    draft["parent"] = hash();
    draft["version"] = json_->at("version").get<int>() + 1;
    return draft;
}

std::string Document::codeHash() const {
    const bool hasCode = json_->contains("start") || json_->contains("end");
    return hasCode ? hashOf(Json::array({text("start"), text("end")})) : "";
}

settings::Settings Document::settingsWith(std::span<const settings::Entry> changes) const {
    settings::Settings settings(registry::findGenerator(text("generator")).scope());
    applyStrictly(settings, toEntries(json_->value("settings", Json::object()), "The recipe"));
    applyStrictly(settings, changes);
    for (const Json& parameter : json_->value("parameters", Json::array())) {
        requireInRange(settings, parameter);
    }
    return settings;
}

registry::Inputs Document::inputs(std::string_view code) const {
    if (code != kOmitCode && !codeHash().empty() && code != codeHash()) {
        throw Problem(
            HttpStatus::Conflict,
            fmt::format("This recipe brings G-code of its own, which would run on the printer. "
                        "Read its start and end, and then give code as {} to use them, or as {}.",
                        codeHash(), kOmitCode));
    }
    registry::Inputs inputs;
    if (json_->contains("profile")) {
        inputs["profile"] = {"profile", text("profile")};
    }
    if (json_->contains("model") && registry::findGenerator(text("generator")).slices()) {
        const Json& model = json_->at("model");
        inputs["model"] = {model.at("name"),
                           text::fromBase64(model.value("base64", "")).value_or("")};
    }
    for (const char* role : kCodeRoles) {
        if (code != kOmitCode && json_->contains(role)) {
            inputs[role] = {role, text(role)};
        }
    }
    return inputs;
}

/// Whether it fits a bed is left to the printer that it is made for.
void Document::check() const {
    if (registry::findGenerator(text("generator")).slices()) {
        // Its model is read only when it is sliced, in a process of its own.
        const slicer::Options options(settingsWith({}));
        if (!json_->contains("model") || json_->contains("profile")) {
            throw InputError("slice needs a model, and takes no profile.");
        }
        for (const char* role : kCodeRoles) {
            if (!options.settings.choice(settingFor(role)).empty()) {
                throw InputError(fmt::format("its settings hold G-code, in {}. That belongs in {}.",
                                             settingFor(role), role));
            }
        }
        return;
    }
    Warnings ignored;
    const registry::GeneratorRun plan(registry::findGenerator(text("generator")), settingsWith({}),
                                      inputs(kOmitCode), ignored, registry::Purpose::Model);
}

Json compare(const Document& from, const Document& to) {
    const Json before = flattened(from);
    const Json after = flattened(to);
    Json names = before;
    names.update(after);
    Json changes = Json::array();
    for (const auto& member : names.items()) {
        const Json old = before.value(member.key(), Json());
        const Json now = after.value(member.key(), Json());
        if (old != now) {
            changes.push_back({{"name", member.key()}, {"from", old}, {"to", now}});
        }
    }
    return changes;
}

}  // namespace spinneret::recipes
