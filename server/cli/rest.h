#pragma once

#include "core/resin/stack.h"

namespace spinneret::cli {

/// What is wanted of a stack's rests.
struct RestRequest {
    /// The file or folder that the stack is from.
    std::string path;
    /// Each one's ending gives its format.
    std::vector<std::string> outputs;
    bool asJson = false;
    /// For an output that is a heat map.
    int layer = -1;
    /// Where standard output holds other JSON.
    bool isQuiet = false;
};

/// Works out the rests, writes the outputs, and prints the JSON or a summary.
void reportDelays(resin::Stack& stack, const settings::Settings& rest, const RestRequest& request);

}  // namespace spinneret::cli
