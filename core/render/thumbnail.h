#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/containers/container.h"

namespace spinneret::render {

/// The largest sound picture that a slicer has put into a job, as PNG or JPEG. QOI becomes PNG,
/// because browsers do not know it.
std::optional<std::string> findThumbnail(containers::OpenedJob& job);

bool isJpeg(std::string_view bytes);

}  // namespace spinneret::render
