#pragma once

#include <span>
#include <string_view>

#include "core/geometry/mesh/mesh.h"

namespace spinneret::nonplanar {

/// A model that level layers cannot print without support, and a plan that can.
struct Example {
    std::string_view name;
    std::string_view summary;
    mesh::Mesh (*model)();
    std::string_view plan;
};

std::span<const Example> examples();

}  // namespace spinneret::nonplanar
