#pragma once

#include "core/settings/setting.h"

/// The part of the table that belongs to `slice`. Names and defaults follow Mandoline's.
namespace spinneret::settings {

inline constexpr std::size_t kNozzles = 4;

Scope sliceScope();

}  // namespace spinneret::settings
