#pragma once

#include <array>

#include "core/analysis/analysis.h"
#include "server/model/json.h"

/// An analysis as it is stored. Later releases must go on reading every key.
namespace spinneret {

/// A number of the metadata by the name that it is stored under, and has in the API.
struct MetadataField {
    const char* name;
    std::optional<double> analysis::Metadata::*value;
};

inline constexpr std::array kMetadataFields{
    MetadataField{"seconds", &analysis::Metadata::seconds},
    MetadataField{"filamentMm", &analysis::Metadata::filamentMm},
    MetadataField{"filamentGrams", &analysis::Metadata::filamentGrams},
    MetadataField{"layers", &analysis::Metadata::layers},
    MetadataField{"layerHeight", &analysis::Metadata::layerHeight},
    MetadataField{"filamentDiameter", &analysis::Metadata::filamentDiameter},
    MetadataField{"nozzle", &analysis::Metadata::nozzle},
    MetadataField{"nozzleTemp", &analysis::Metadata::nozzleTemp},
    MetadataField{"bedTemp", &analysis::Metadata::bedTemp},
};

Json encodeAnalysis(const analysis::Analysis& analysis);

/// One from the first release comes with no timeline.
analysis::Analysis decodeAnalysis(const Json& stored);

}  // namespace spinneret
