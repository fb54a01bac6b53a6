#pragma once

#include <array>

#include "core/analysis/analysis.h"
#include "server/model/json.h"

/// An analysis as it is stored. Later releases must go on reading every key.
namespace spinneret::store {

/// A number of the metadata by the name that it is stored under, and has in the API.
struct MetadataField {
    const char* name;
    std::optional<double> gcode::Metadata::*value;
};

inline constexpr std::array kMetadataFields{
    MetadataField{"seconds", &gcode::Metadata::seconds},
    MetadataField{"filamentMm", &gcode::Metadata::filamentMm},
    MetadataField{"filamentGrams", &gcode::Metadata::filamentGrams},
    MetadataField{"layers", &gcode::Metadata::layers},
    MetadataField{"layerHeight", &gcode::Metadata::layerHeight},
    MetadataField{"filamentDiameter", &gcode::Metadata::filamentDiameter},
    MetadataField{"nozzle", &gcode::Metadata::nozzle},
    MetadataField{"nozzleTemp", &gcode::Metadata::nozzleTemp},
    MetadataField{"bedTemp", &gcode::Metadata::bedTemp},
};

Json encodePoint(const Vec3& point);
Vec3 decodePoint(const Json& point);

Json encodeAnalysis(const gcode::Analysis& analysis);

/// One from the first release comes with no timeline.
gcode::Analysis decodeAnalysis(const Json& stored);

}  // namespace spinneret::store
