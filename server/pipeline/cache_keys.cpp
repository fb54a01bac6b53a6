#include "server/pipeline/cache_keys.h"

#include <sys/stat.h>

#include "core/runtime/environment.h"
#include "core/runtime/secrets.h"
#include "core/text/strings.h"
#include "server/model/version.h"
#include "server/pipeline/upload.h"

namespace spinneret::pipeline {
namespace {

/// Changes when the file is edited or replaced. Null if it is none.
Json stampOf(const fs::path& path) {
    struct stat status {};
    if (::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) {
        return nullptr;
    }
    return {status.st_ino, status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

/// With the files that it names, so that an upgraded slicer runs anew.
Json describeCommand(const std::vector<std::string>& words) {
    Json described = words;
    for (const std::string& word : words) {
        // Also the FILE of --option=FILE.
        described.push_back(stampOf(word.substr(word.starts_with('-') ? word.find('=') + 1 : 0)));
    }
    const std::string searchPath = words.empty() ? "" : environmentVariable("PATH");
    for (const std::string_view folder : text::split(searchPath, ":")) {
        described.push_back(stampOf(fs::path(folder) / words.front()));
    }
    return described;
}

std::string keyOf(const Json& described) {
    // Unlike JSON text, CBOR tells apart names that are not UTF-8.
    std::string bytes;
    Json::to_cbor(described, bytes);
    return secrets::hashToken(bytes);
}

}  // namespace

std::string keyOfInputs(const fs::path& folder, const JobInputs& inputs, const std::string& content,
                        const std::optional<MachineLimits>& machine, const ServerConfig& config,
                        const std::stop_token& stop) {
    Json described{version(), stampOf("/proc/self/exe"), inputs.generator, inputs.plate, machine};
    for (const auto& [role, name] : inputs.inputNames) {
        StoppableFile file(folder / role, stop);
        const bool isKnown = role == kReadyRole && !content.empty();
        described.push_back({role, name, isKnown ? content : secrets::hashContent(file)});
    }
    for (const ExternalSlicer& engine : config.engines) {
        described.push_back({engine.name, engine.kind, describeCommand(engine.words)});
    }
    return keyOf(described);
}

std::string keyOfChain(const std::string& inputsKey, const std::vector<ChainStep>& steps,
                       gcode::KnownRule rule) {
    Json described{inputsKey, rule};
    for (const ChainStep& step : steps) {
        // Nobody knows what else a command reads, so its result is never used twice.
        const bool isCommand = step.kind == ChainStep::Kind::Command;
        described.push_back({step.kind, step.mm, isCommand ? secrets::randomToken() : ""});
    }
    return steps.empty() ? inputsKey : keyOf(described);
}

std::string keyOfAnalysis(const motion::Limits& limits, gcode::KnownRule rule) {
    return keyOf({limits.report(), rule});
}

}  // namespace spinneret::pipeline
