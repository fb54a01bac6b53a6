// Configs and the settings with a syntax of their own; plans, chains, recipes and M503.
#include "core/motion/limits.h"
#include "core/settings/config.h"
#include "core/settings/table.h"
#include "core/slicer/nonplanar/layout.h"
#include "core/slicer/nonplanar/plan.h"
#include "server/features/recipes/collection.h"
#include "server/model/post_process_chain.h"
#include "tests/fuzz/refusals.h"

using namespace spinneret;

namespace {

void readForScope(const settings::Scope& scope, std::span<const settings::Entry> entries) {
    Warnings warnings;
    settings::Settings read(scope);
    read.apply(entries, warnings);
    if (scope.name != "slice") {
        return;
    }
    const slicer::Options options(read);
    const slicer::Scene scene{.bounds = {{-9, -9, 0}, {9, 9, 9}}};
    for (const nonplanar::Plan::Entry& step : nonplanar::readPlan(read).steps) {
        nonplanar::makeGeometry(step.settings, scene, scene.bounds, 5);
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const NamedBytes file{"input", std::string(reinterpret_cast<const char*>(data), size)};
    std::vector<settings::Entry> entries;
    std::vector<std::string> meshes;
    isTaken([&] { entries = settings::readConfig(file); });
    for (const settings::Scope& scope : settings::scopes()) {
        isTaken([&] { readForScope(scope, entries); });
    }
    isTaken([&] {
        const settings::Entry plan = nonplanar::planFromFile(file, meshes);
        readForScope(*settings::findScope("slice"), {&plan, 1});
    });
    static const ServerConfig kConfig;
    isTaken([&] { readChain(file.bytes, kConfig); });
    isTaken([&] { recipes::Document::read(file); });
    isTaken([&] { recipes::readIndex(file); });
    isTaken([&] { motion::readLimits(file.bytes, file.name); });
    return 0;
}
