#pragma once

#include "core/settings/setting.h"

/// The part of the table that belongs to `slice`. Names and defaults follow Mandoline's.
namespace spinneret::settings {

inline constexpr std::size_t kNozzles = 4;
inline constexpr double kSteepestLayer = 80;

/// The group of the settings that describe a machine's head.
inline constexpr std::string_view kHeadGroup = "Machine for non-planar layers";

Scope sliceScope();

/// Whether a segment of a plan may have its own value.
bool changesBySegment(const Setting& setting);

}  // namespace spinneret::settings
