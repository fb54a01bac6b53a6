#pragma once

#include "core/resin/stack.h"

namespace spinneret::resin {

bool isSl1Config(std::string_view config);

/// From an SL1's config.ini and prusaslicer.ini. `job` has its size already. Throws InputError.
void readSl1(std::string_view config, std::string_view profile, const std::string& name,
             std::size_t layers, Job& job);

}  // namespace spinneret::resin
