#pragma once

#include <string>

#include "server/model/json.h"

/// What the daemon has a child do with a resin job, in a scratch folder.
namespace spinneret::resin {

inline constexpr std::string_view kChildCommand = "rest-task";

/// The task has a `path`, a `name`, and the settings of `rest` and `slice`. Alone, those leave the
/// reports and a map of each layer. With a `format` and the `delays`, they leave that file.
Json carryOutRest(const Json& task);

std::string resultFileOf(std::string_view format);
std::string mapFileOf(std::size_t layer);

}  // namespace spinneret::resin
