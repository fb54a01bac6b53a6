#include "server/model/analysis_view.h"

#include <nlohmann/json.hpp>

#include "server/model/analysis_json.h"

namespace spinneret::api {
namespace {

Json viewFindings(const std::vector<analysis::Finding>& findings) {
    Json view = Json::array();
    for (const analysis::Finding& finding : findings) {
        view.push_back({{"level", analysis::kLevelNames(finding.level)},
                        {"line", finding.line == 0 ? Json() : Json(finding.line)},
                        {"message", finding.message}});
    }
    return view;
}

Json viewMetadata(const analysis::Metadata& metadata) {
    Json view{{"slicer", orNull(metadata.slicer)},
              {"material", orNull(metadata.material)},
              {"vase", metadata.vase}};
    for (const store::MetadataField& field : store::kMetadataFields) {
        const auto& value = metadata.*field.value;
        view[field.name] = value ? Json(rounded(*value)) : Json();
    }
    return view;
}

Json viewObjects(const std::vector<analysis::JobObject>& objects,
                 const std::set<gcode::ObjectKey>& cancelled) {
    Json view = Json::array();
    for (std::size_t index = 0; index < objects.size(); ++index) {
        view.push_back({{"id", index + 1},
                        {"name", objects[index].name},
                        {"min", viewPoint(objects[index].bounds.min)},
                        {"max", viewPoint(objects[index].bounds.max)},
                        {"cancelled", cancelled.contains(objects[index].key)}});
    }
    return view;
}

}  // namespace

Json viewPoint(const Vec3& point) {
    return {rounded(point.x), rounded(point.y), rounded(point.z)};
}

Json orNull(const std::string& text) {
    return text.empty() ? Json() : Json(text);
}

Json viewAnalysis(const analysis::Analysis& analysis,
                  const std::vector<analysis::Finding>& findings,
                  const std::set<gcode::ObjectKey>& cancelled) {
    const Box box = analysis.printedBox();
    return {{"seconds", rounded(analysis.seconds)},
            {"filamentMm", rounded(analysis.filamentMm)},
            {"layers", analysis.layers},
            {"commands", analysis.commands},
            {"arcs", analysis.arcs},
            {"axes", analysis.axes()},
            {"plates", analysis.plates},
            {"min", box.empty() ? Json() : viewPoint(box.min)},
            {"max", box.empty() ? Json() : viewPoint(box.max)},
            {"findings", viewFindings(findings)},
            {"metadata", viewMetadata(analysis.metadata)},
            {"objects", viewObjects(analysis.objects, cancelled)}};
}

}  // namespace spinneret::api
