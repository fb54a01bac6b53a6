#pragma once

#include <cmath>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/analysis/analysis.h"
#include "server/model/json.h"

/// An analysis as the API and `spinneret analyze --json` show it.
namespace spinneret::api {

inline double rounded(double value, double perUnit = 1000) {
    return std::round(value * perUnit) / perUnit;
}

Json viewPoint(const Vec3& point);
Json orNull(const std::string& text);

template <typename T, typename Result = Json>
Result orNull(const std::optional<T>& value) {
    return value ? Result(*value) : Result();
}

/// `findings` takes the place of the analysis's own.
Json viewAnalysis(const analysis::Analysis& analysis,
                  const std::vector<analysis::Finding>& findings,
                  const std::set<gcode::ObjectKey>& cancelled);

}  // namespace spinneret::api
