#pragma once

#include "core/base/error.h"
#include "core/spin/options.h"
#include "core/spin/spiral.h"

namespace spinneret::spin {

/// Warns of the parts of a profile that will not print well, with their heights.
void adviseOn(const Profile& profile, const Spiral& spiral, const Options& options,
              Warnings& warnings);

}  // namespace spinneret::spin
