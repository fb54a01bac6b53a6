#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/names.h"
#include "server/model/server_config.h"

/// A chain of post-processing as people write it: "weld tolerance=0.02, pause z=5, tidy".
namespace spinneret {

struct ChainStep {
    enum class Kind { Weld, Lines, Pause, FilamentChange, Command };

    Kind kind = Kind::Lines;
    /// A weld's tolerance, or a height.
    double mm = 0;
    /// For a command of the config file.
    std::string name;
    std::vector<std::string> words;
};

inline constexpr EnumNames<ChainStep::Kind, 4> kBuiltInSteps{
    {"weld", "lines", "pause", "filamentChange"}};

bool isBuiltInStep(std::string_view name);

/// The config's chains are replaced by their steps. Throws InputError.
std::vector<ChainStep> readChain(std::string_view chain, const ServerConfig& config);

/// One chain after the other. Either may be empty.
std::string joinChains(const std::string& first, const std::string& second);

}  // namespace spinneret
