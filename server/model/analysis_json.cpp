#include "server/model/analysis_json.h"

#include <nlohmann/json.hpp>

namespace spinneret {
namespace {

Json encode(const Box& box) {
    return box.empty() ? Json::array() : Json{box.min, box.max};
}

Box decodeBox(const Json& corners) {
    Box box;
    for (const Json& corner : corners) {
        box.include(corner.get<Vec3>());
    }
    return box;
}

Json encode(const analysis::Extent& extent) {
    return {encode(extent.box), extent.minLines, extent.maxLines};
}

analysis::Extent decodeExtent(const Json& extent) {
    return {decodeBox(extent.at(0)), extent.at(1), extent.at(2)};
}

Json encode(const analysis::Peak& peak) {
    return {peak.value, peak.line};
}

analysis::Peak decodePeak(const Json& peak) {
    return {peak.at(0), peak.at(1)};
}

Json encode(const analysis::Metadata& metadata) {
    Json stored{{"slicer", metadata.slicer},
                {"vase", metadata.vase},
                {"material", metadata.material},
                {"materialLine", metadata.materialLine},
                {"nozzleLine", metadata.nozzleLine}};
    for (const MetadataField& field : kMetadataFields) {
        if (const auto& value = metadata.*field.value; value && std::isfinite(*value)) {
            stored[field.name] = *value;
        }
    }
    return stored;
}

analysis::Metadata decodeMetadata(const Json& stored) {
    analysis::Metadata metadata;
    metadata.slicer = stored.at("slicer");
    metadata.vase = stored.at("vase");
    metadata.material = stored.at("material");
    metadata.materialLine = stored.at("materialLine");
    metadata.nozzleLine = stored.at("nozzleLine");
    for (const MetadataField& field : kMetadataFields) {
        if (stored.contains(field.name)) {
            metadata.*field.value = stored.at(field.name).get<double>();
        }
    }
    return metadata;
}

Json encode(const motion::Forecast& forecast) {
    Json timeline = Json::array();
    for (const motion::Timeline::Point& point : forecast.timeline.points()) {
        timeline.push_back({point.line, point.seconds});
    }
    Json heating = Json::array();
    for (const motion::HeatStep& step : forecast.heating) {
        heating.push_back({step.line, step.bed, step.celsius, step.waits});
    }
    return {{"limits", forecast.limits.report()}, {"timeline", timeline}, {"heating", heating}};
}

motion::Forecast decodeForecast(const Json& stored) {
    std::vector<motion::Timeline::Point> points;
    for (const Json& point : stored.at("timeline")) {
        points.push_back({point.at(0), point.at(1)});
    }
    motion::Forecast forecast{
        motion::readLimits(stored.at("limits").get<std::string>(), "The database"),
        motion::Timeline(std::move(points))};
    for (const Json& step : stored.at("heating")) {
        forecast.heating.push_back({step.at(0), step.at(1), step.at(2), step.at(3)});
    }
    return forecast;
}

analysis::Finding decodeFinding(const Json& finding) {
    const auto level = analysis::kLevelNames.find(finding.at(0).get<std::string>());
    const auto topic =
        analysis::kTopicNames.find(finding.size() > 3 ? finding.at(3).get<std::string>() : "");
    return {level.value_or(analysis::Level::Error), finding.at(1), finding.at(2),
            topic.value_or(analysis::Topic::General)};
}

/// A firmware that is not known has the empty name.
std::string_view encodeRule(gcode::KnownRule rule) {
    return rule ? gcode::kExtruderRuleNames(*rule) : "";
}

}  // namespace

Json encodeAnalysis(const analysis::Analysis& analysis) {
    Json findings = Json::array();
    for (const analysis::Finding& finding : analysis.findings) {
        findings.push_back({analysis::kLevelNames(finding.level), finding.line, finding.message,
                            analysis::kTopicNames(finding.topic)});
    }
    Json objects = Json::array();
    for (const analysis::JobObject& object : analysis.objects) {
        objects.push_back({object.key, object.name, encode(object.bounds), object.firstLine,
                           object.lastLine, object.seconds});
    }
    Json rotary = Json::array();
    for (const analysis::Peak& turn : analysis.rotary) {
        rotary.push_back(encode(turn));
    }
    Json differingRules = Json::array();
    for (const gcode::KnownRule rule : analysis.differingRules) {
        differingRules.push_back(encodeRule(rule));
    }
    return {{"commands", analysis.commands},
            {"rotary", rotary},
            {"head", analysis.head ? analysis.head->comment() : ""},
            {"arcs", analysis.arcs},
            {"seconds", analysis.seconds},
            {"filamentMm", analysis.filamentMm},
            {"layers", analysis.layers},
            {"purge", encode(analysis.purge)},
            {"part", encode(analysis.part)},
            {"nozzle", encode(analysis.nozzle)},
            {"bed", encode(analysis.bed)},
            {"tool", encode(analysis.tool)},
            {"firmwareRetractionLine", analysis.firmwareRetractionLine},
            {"showsMessages", analysis.showsMessages},
            {"plates", analysis.plates},
            {"extruderRule", encodeRule(analysis.extruderRule)},
            {"differingRules", differingRules},
            {"findings", findings},
            {"metadata", encode(analysis.metadata)},
            {"objects", objects},
            {"forecast", encode(analysis.forecast)}};
}

analysis::Analysis decodeAnalysis(const Json& stored) {
    analysis::Analysis analysis;
    analysis.commands = stored.at("commands");
    analysis.seconds = stored.at("seconds");
    analysis.filamentMm = stored.at("filamentMm");
    analysis.layers = stored.at("layers");
    analysis.nozzle = decodePeak(stored.at("nozzle"));
    analysis.bed = decodePeak(stored.at("bed"));
    for (const Json& finding : stored.at("findings")) {
        analysis.findings.push_back(decodeFinding(finding));
    }
    // The first release knew no more than this, and did not tell the purge line from the part.
    if (stored.contains("plastic")) {
        analysis.purge.box = decodeBox(stored.at("plastic"));
        return analysis;
    }
    analysis.arcs = stored.at("arcs");
    analysis.purge = decodeExtent(stored.at("purge"));
    analysis.part = decodeExtent(stored.at("part"));
    analysis.tool = decodePeak(stored.at("tool"));
    analysis.firmwareRetractionLine = stored.at("firmwareRetractionLine");
    analysis.showsMessages = stored.at("showsMessages");
    for (std::size_t axis = 0; axis < analysis.rotary.size(); ++axis) {
        analysis.rotary.at(axis) = decodePeak(stored.at("rotary").at(axis));
    }
    analysis.head = Head::fromComment(stored.value("head", ""));
    analysis.plates = stored.at("plates");
    analysis.extruderRule = gcode::kExtruderRuleNames.find(stored.value("extruderRule", ""));
    for (const Json& rule : stored.value("differingRules", Json::array())) {
        analysis.differingRules.insert(gcode::kExtruderRuleNames.find(rule.get<std::string>()));
    }
    analysis.metadata = decodeMetadata(stored.at("metadata"));
    for (const Json& object : stored.at("objects")) {
        analysis.objects.push_back({object.at(0), object.at(1), decodeBox(object.at(2)),
                                    object.at(3), object.at(4), object.at(5)});
    }
    analysis.forecast = decodeForecast(stored.at("forecast"));
    return analysis;
}

}  // namespace spinneret
