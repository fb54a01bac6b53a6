#pragma once

#include "core/analysis/analysis.h"
#include "server/model/schema.h"

/// An analysis as the API and `spinneret analyze --json` show it.
namespace spinneret {

const schema::Type& analysisType();
/// `findings` takes the place of the analysis's own.
Json viewAnalysis(const analysis::Analysis& analysis,
                  const std::vector<analysis::Finding>& findings,
                  const std::set<gcode::ObjectKey>& cancelled);

}  // namespace spinneret
