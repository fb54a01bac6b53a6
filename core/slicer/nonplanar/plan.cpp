#include "core/slicer/nonplanar/plan.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/settings/slice_table.h"
#include "core/settings/table.h"
#include "core/settings/value.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

namespace spinneret::nonplanar {
namespace {

using Json = nlohmann::ordered_json;
using settings::foldName;

constexpr std::size_t kMostSegments = 50;
constexpr double kFarthestPlace = 100'000;
constexpr double kSteepestCone = 80;

Json parseJson(const std::string& written) {
    const auto limitDepth = [](int depth, Json::parse_event_t, const Json&) {
        if (depth > limits::kNestingDepth) {
            throw LimitError(fmt::format("it is nested more than {} deep.", limits::kNestingDepth));
        }
        return true;
    };
    try {
        return Json::parse(written, limitDepth, true, true);
    } catch (const Json::exception& error) {
        std::string_view cause = error.what();
        text::takeUntil(cause, ' ');
        throw InputError(fmt::format("it must be auto, or JSON: {}.",
                                     text::truncate(text::printable(cause), 200)));
    }
}

/// Null if it is absent. Names match as those of settings do.
template <typename Object>
Object* memberOf(Object& object, std::string_view name) {
    for (auto each = object.begin(); object.is_object() && each != object.end(); ++each) {
        if (foldName(each.key()) == foldName(name)) {
            return &*each;
        }
    }
    return nullptr;
}

void requireObjectOf(const Json& object, std::string_view what,
                     std::initializer_list<std::string_view> known) {
    if (!object.is_object()) {
        throw InputError(fmt::format("{} must be an object.", what));
    }
    for (const auto& member : object.items()) {
        if (std::ranges::find(known, foldName(member.key()), foldName) == known.end()) {
            throw InputError(fmt::format("{} has no {}. It takes {}.", what,
                                         text::quote(member.key()), fmt::join(known, ", ")));
        }
    }
}

double numberOf(const Json* value, std::string_view what) {
    if (value == nullptr || !value->is_number() ||
        std::abs(value->get<double>()) > kFarthestPlace) {
        throw InputError(
            fmt::format("{} must be a number, of at most {:g}.", what, kFarthestPlace));
    }
    return value->get<double>();
}

Vec3 pointOf(const Json* value, std::string_view what) {
    if (value == nullptr || !value->is_array() || value->size() != 3) {
        throw InputError(fmt::format("{} must be [x, y, z].", what));
    }
    return {numberOf(&value->at(0), what), numberOf(&value->at(1), what),
            numberOf(&value->at(2), what)};
}

void addHalfSpaces(const Json& written, Region& region) {
    for (const Json& half : written.is_array() ? written : Json::array({written})) {
        requireObjectOf(half, "halfSpace", {"point", "toward"});
        const Vec3 toward = pointOf(memberOf(half, "toward"), "toward");
        if (distance({}, toward) < 1e-6 || region.halfSpaces.size() > kMostSegments) {
            throw InputError(fmt::format("It takes up to {} half-spaces, and toward must not be 0.",
                                         kMostSegments));
        }
        region.halfSpaces.push_back({pointOf(memberOf(half, "point"), "point"), unit(toward)});
    }
}

void addBox(const Json& corners, Region& region) {
    if (!corners.is_array() || corners.size() != 2) {
        throw InputError("box must be two opposite corners: [[x, y, z], [x, y, z]].");
    }
    Box box;
    box.include(pointOf(&corners.at(0), "A corner of box"));
    box.include(pointOf(&corners.at(1), "A corner of box"));
    for (const auto coordinate : kCoordinates) {
        Vec3 way;
        way.*coordinate = 1;
        region.halfSpaces.push_back({box.min, way});
        region.halfSpaces.push_back({box.max, way * -1});
    }
}

Region readRegion(const Json& segment) {
    Region region;
    if (const Json* above = memberOf(segment, "above")) {
        region.halfSpaces.push_back({{0, 0, numberOf(above, "above")}, {0, 0, 1}});
    }
    if (const Json* below = memberOf(segment, "below")) {
        region.halfSpaces.push_back({{0, 0, numberOf(below, "below")}, {0, 0, -1}});
    }
    if (const Json* halves = memberOf(segment, "halfSpace")) {
        addHalfSpaces(*halves, region);
    }
    if (const Json* box = memberOf(segment, "box")) {
        addBox(*box, region);
    }
    if (const Json* cone = memberOf(segment, "underCone")) {
        requireObjectOf(*cone, "underCone", {"apex", "angle"});
        const double angle = numberOf(memberOf(*cone, "angle"), "angle");
        if (std::abs(angle) > kSteepestCone) {
            throw InputError(fmt::format("angle must be within {:g}° of level.", kSteepestCone));
        }
        region.cone = {pointOf(memberOf(*cone, "apex"), "apex"), toRadians(angle)};
    }
    if (const Json* mesh = memberOf(segment, "mesh")) {
        region.mesh = numberOf(mesh, "mesh, which counts the meshes that come with the job,");
    }
    const Json* rest = memberOf(segment, "rest");
    if (rest != nullptr && !rest->is_boolean()) {
        throw InputError("rest must be true or false.");
    }
    region.isRest = rest != nullptr ? rest->get<bool>()
                                    : region.halfSpaces.empty() && !region.cone && !region.mesh;
    return region;
}

/// A plan's own settings give way to those of the job. A segment's win.
void applySettings(const Json* written, bool ofSegment, settings::Settings& settings) {
    if (written != nullptr && !written->is_object()) {
        throw InputError("settings must be an object.");
    }
    std::vector<settings::Entry> entries;
    const Json none = Json::object();
    for (const auto& member : (written != nullptr ? *written : none).items()) {
        const settings::Setting* setting = settings::findSetting(settings.scope(), member.key());
        if (setting == nullptr) {
            throw InputError(
                fmt::format("There is no setting {}. Did you mean {}?", text::quote(member.key()),
                            settings::nearestSetting(settings.scope(), member.key()).name));
        }
        const bool isOfHead = setting->group == settings::kHeadGroup;
        if (!settings::changesBySegment(*setting) && (ofSegment || !isOfHead)) {
            throw InputError(
                fmt::format("{} holds for the whole job, so set it {}.", setting->name,
                            isOfHead ? "in the plan's own settings" : "outside the plan"));
        }
        if (ofSegment || settings.isDefault(setting->name)) {
            const Json& value = member.value();
            entries.push_back({"", member.key(),
                               value.is_string() ? value.get<std::string>() : value.dump(),
                               "settings"});
        }
    }
    Warnings unknown;
    settings.apply(entries, unknown);
}

Plan::Entry readStep(const Json& segment, std::size_t number, const settings::Settings& job) {
    const Json* name = memberOf(segment, "name");
    Plan::Entry step{
        name != nullptr && name->is_string()
            ? fmt::format("Segment {} ({})", number, text::quote(name->get<std::string>()))
            : fmt::format("Segment {}", number),
        {},
        job};
    withPlace(step.title, [&] {
        requireObjectOf(segment, "A segment",
                        {"name", "above", "below", "halfSpace", "box", "underCone", "mesh", "rest",
                         "settings"});
        step.region = readRegion(segment);
        applySettings(memberOf(segment, "settings"), true, step.settings);
    });
    return step;
}

}  // namespace

Plan readPlan(const settings::Settings& job) {
    if (job.choice("plan").empty()) {
        return {job, {{"", {.isRest = true}, job}}};
    }
    return withPlace("plan", [&] {
        const Json written = parseJson(settings::linesOf(job.choice("plan")));
        requireObjectOf(written, "A plan", {"description", "settings", "segments"});
        Plan plan{job};
        applySettings(memberOf(written, "settings"), false, plan.settings);
        const Json* segments = memberOf(written, "segments");
        if (segments == nullptr || !segments->is_array() || segments->empty() ||
            segments->size() > kMostSegments) {
            throw InputError(fmt::format("segments must be a list of 1 to {}.", kMostSegments));
        }
        for (const Json& segment : *segments) {
            plan.steps.push_back(readStep(segment, plan.steps.size() + 1, plan.settings));
        }
        return plan;
    });
}

settings::Entry planFromFile(const NamedBytes& file, std::vector<std::string>& meshes) {
    const std::string decoded = text::decode(file);
    if (foldName(decoded) == settings::kAutomatic) {
        return {"", "plan", decoded, file.name};
    }
    Json plan = withPlace(file.name, [&] { return parseJson(decoded); });
    Json none = Json::array();
    Json* segments = memberOf(plan, "segments");
    for (Json& segment : segments != nullptr ? *segments : none) {
        if (Json* mesh = memberOf(segment, "mesh"); mesh != nullptr && mesh->is_string()) {
            const auto name = mesh->get<std::string>();
            const auto index = std::ranges::find(meshes, name) - meshes.begin();
            if (index == std::ssize(meshes)) {
                meshes.push_back(name);
            }
            *mesh = index + 1;
        }
    }
    // A setting is one line, in which \n would stand for a line's end.
    if (plan.is_object()) {
        plan.erase("description");
    }
    return {"", "plan", plan.dump(), file.name};
}

}  // namespace spinneret::nonplanar
