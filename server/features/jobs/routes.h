#pragma once

#include "server/features/presets/slice_presets.h"
#include "server/fleet/fleet.h"
#include "server/pipeline/thumbnail_cache.h"
#include "server/routing/routes.h"

namespace spinneret::jobs {

void addRoutes(Routes& routes, fleet::Fleet& fleet, presets::SlicePresets& presets,
               pipeline::ThumbnailCache& thumbnails);

}  // namespace spinneret::jobs
