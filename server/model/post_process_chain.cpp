#include "server/model/post_process_chain.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/settings/table.h"
#include "core/settings/value.h"
#include "core/text/strings.h"

namespace spinneret {
namespace {

using Kind = ChainStep::Kind;

constexpr std::size_t kMostSteps = 64;
constexpr int kDeepestChain = 8;
constexpr settings::Setting kHeight{"z", settings::Type::Number, "mm", 0.01, 5000};

std::optional<Kind> findBuiltIn(std::string_view name) {
    const auto& names = kBuiltInSteps.names;
    const auto* found = std::ranges::find(names, settings::foldName(name), settings::foldName);
    return found == names.end() ? std::nullopt : kBuiltInSteps.find(*found);
}

/// From "z=5" or "5".
double readNumber(std::string_view step, const settings::Setting& setting,
                  std::string_view written) {
    std::string_view value = written;
    if (text::contains(written, "=") &&
        settings::foldName(text::takeUntil(value, '=')) != setting.name) {
        throw InputError(fmt::format("The step {} takes {}=, not {}.", step, setting.name,
                                     text::quote(written)));
    }
    value = value.empty() ? setting.initial : text::trim(value);
    if (value.empty()) {
        throw InputError(fmt::format("The step {0} needs a height, as in \"{0} z=5\".", step));
    }
    try {
        return std::get<double>(settings::parseValue(setting, value));
    } catch (const InputError& error) {
        throw InputError(fmt::format("In the step {}: {}", step, error.what()));
    }
}

[[noreturn]] void refuseUnknown(std::string_view name, const ServerConfig& config) {
    std::vector<std::string_view> known(kBuiltInSteps.names.begin(), kBuiltInSteps.names.end());
    const auto addNames = [&](const auto& table) {
        for (const auto& entry : table) {
            known.emplace_back(entry.first);
        }
    };
    addNames(config.commands);
    addNames(config.chains);
    throw InputError(fmt::format(
        "There is no post-processing step {}. Choose from: {}. Programs are declared only in the "
        "server's config file.",
        text::quote(name), fmt::join(known, ", ")));
}

void addSteps(std::string_view chain, const ServerConfig& config, int depth,
              std::vector<ChainStep>& steps) {
    for (const std::string_view step : text::split(chain, ",\r\n")) {
        if (depth > kDeepestChain || steps.size() == kMostSteps) {
            throw InputError(fmt::format(
                "A chain may have {} steps at most, and must not hold itself.", kMostSteps));
        }
        const std::string_view name = step.substr(0, step.find_first_of(" \t"));
        const std::string_view argument = text::trim(step.substr(name.size()));
        const auto kind = findBuiltIn(name);
        const auto command = config.commands.find(name);
        const auto named = config.chains.find(name);
        if (kind == Kind::Weld) {
            const auto* tolerance =
                settings::findSetting(*settings::findScope("weld"), "tolerance");
            steps.push_back({*kind, readNumber(name, *tolerance, argument)});
        } else if (kind == Kind::Pause || kind == Kind::FilamentChange) {
            steps.push_back({*kind, readNumber(name, kHeight, argument)});
        } else if (!kind && command == config.commands.end() && named == config.chains.end()) {
            refuseUnknown(name, config);
        } else if (!argument.empty()) {
            throw InputError(fmt::format("The step {} takes no arguments.", name));
        } else if (kind) {
            steps.push_back({*kind});
        } else if (command != config.commands.end()) {
            steps.push_back({Kind::Command, 0, command->first, command->second});
        } else {
            addSteps(named->second, config, depth + 1, steps);
        }
    }
}

}  // namespace

bool isBuiltInStep(std::string_view name) {
    return findBuiltIn(name).has_value();
}

std::vector<ChainStep> readChain(std::string_view chain, const ServerConfig& config) {
    std::vector<ChainStep> steps;
    addSteps(chain, config, 0, steps);
    return steps;
}

std::string joinChains(const std::string& first, const std::string& second) {
    return first.empty() || second.empty() ? first + second : first + ", " + second;
}

}  // namespace spinneret
