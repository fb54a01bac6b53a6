#include "server/model/analysis_view.h"

#include "server/model/analysis_json.h"
#include "server/model/field_table.h"

namespace spinneret {
namespace {

using namespace schema;
using analysis::Analysis;
using analysis::Finding;
using analysis::Metadata;

struct ShownObject {
    std::size_t id;
    std::string_view name;
    Vec3 min;
    Vec3 max;
    bool cancelled;
};

struct ShownAnalysis {
    const Analysis* job;
    const std::vector<Finding>& findings;
    std::vector<ShownObject> objects;
    std::optional<Vec3> min;
    std::optional<Vec3> max;
};

Type metadataType() {
    Fields fields{
        {"slicer", nullable(string())}, {"material", nullable(string())}, {"vase", boolean()}};
    for (const MetadataField& field : kMetadataFields) {
        fields.push_back({field.name, nullable(number())});
    }
    return named("Metadata", object(fields));
}

Json viewMetadata(const Metadata& metadata) {
    Json view{{"slicer", orNull(metadata.slicer)},
              {"material", orNull(metadata.material)},
              {"vase", metadata.vase}};
    for (const MetadataField& field : kMetadataFields) {
        const auto& value = metadata.*field.value;
        view[field.name] = value ? Json(rounded(*value)) : Json();
    }
    return view;
}

const View<ShownAnalysis>& analysisView() {
    using A = const ShownAnalysis&;
    const auto own = [](auto member) {
        return [member](A shown) {
            return std::invoke(member, *shown.job);
        };
    };
    // clang-format off
    static const View<Finding> findings("Finding", {
        {"level", &Finding::level, oneOf(analysis::kLevelNames)},
        {"line", [](const Finding& finding) { return finding.line == 0 ? Json() : Json(finding.line); }, nullable(integer())},
        {"message", &Finding::message, string()},
    });
    static const View<ShownObject> objects("JobObject", {
        {"id", &ShownObject::id, integer()},
        {"name", &ShownObject::name, string()},
        {"min", &ShownObject::min, point()},
        {"max", &ShownObject::max, point()},
        {"cancelled", &ShownObject::cancelled, boolean()},
    });
    static const View<ShownAnalysis> view("Analysis", {
        {"seconds", own(&Analysis::seconds), decimal(), "Moves and dwells, by a model of Marlin's planner"},
        {"filamentMm", own(&Analysis::filamentMm), decimal()},
        {"layers", own(&Analysis::layers), integer()},
        {"commands", own(&Analysis::commands), integer()},
        {"arcs", own(&Analysis::arcs), integer()},
        {"axes", own(&Analysis::axes), string(), "The letters of those that it needs, such as XYZA"},
        {"plates", own(&Analysis::plates), integer()},
        {"min", &ShownAnalysis::min, nullable(point()), "The lowest corner of all that it prints"},
        {"max", &ShownAnalysis::max, nullable(point())},
        {"findings", [](A shown) { return findings.viewAll(shown.findings); }, listOf(findings.type())},
        {"metadata", [](A shown) { return viewMetadata(shown.job->metadata); }, metadataType(), "What the slicer states"},
        {"objects", [](A shown) { return objects.viewAll(shown.objects); }, listOf(objects.type())},
    });
    // clang-format on
    return view;
}

}  // namespace

const Type& analysisType() {
    return analysisView().type();
}

Json viewAnalysis(const Analysis& analysis, const std::vector<Finding>& findings,
                  const std::set<gcode::ObjectKey>& cancelled) {
    ShownAnalysis shown{&analysis, findings};
    for (const analysis::JobObject& object : analysis.objects) {
        shown.objects.push_back({shown.objects.size() + 1, object.name, object.bounds.min,
                                 object.bounds.max, cancelled.contains(object.key)});
    }
    if (const Box box = analysis.printedBox(); !box.empty()) {
        shown.min = box.min;
        shown.max = box.max;
    }
    return analysisView().view(shown);
}

}  // namespace spinneret
