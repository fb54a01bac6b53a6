#include "server/pipeline/input_check.h"

#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/gcode/checked_source.h"
#include "core/geometry/mesh/read.h"
#include "core/text/strings.h"
#include "server/pipeline/slicing/engines.h"
#include "server/pipeline/upload.h"

namespace spinneret::pipeline {
namespace {

/// A packed file up to this size is unpacked on upload, so that damage is reported at once.
constexpr std::uint64_t kCheckedWhole = 16 * limits::kMiB;

struct Discard : ByteSink {
    void write(std::string_view) override {}
};

void checkReadyFile(const fs::path& folder, const JobInputs& inputs) {
    if (const std::string& name = inputs.inputNames.at(kReadyRole);
        mesh::isModelName(name) && !text::toLower(name).ends_with(".3mf")) {
        throw InputError(
            fmt::format("{} is not a G-code file, but a model. To have it sliced, send it to the "
                        "queue as model.",
                        name));
    }
    const containers::OpenedJob job = openUpload(folder, inputs, {});
    gcode::CheckedSource gcode(*job.gcode, inputs.inputNames.at(kReadyRole));
    if (job.converted && fs::file_size(folder / kReadyRole) <= kCheckedWhole) {
        Discard discard;
        copyAll(gcode, discard);
    }
}

/// Whether reading the meshes would keep the upload waiting for too long.
bool areSlowToRead(const fs::path& folder, const JobInputs& inputs) {
    std::uint64_t bytes = 0;
    for (const auto& [role, name] : inputs.inputNames) {
        bytes += fs::file_size(folder / role);
    }
    return isSliced(inputs) && bytes > kCheckedWhole;
}

void checkGenerated(const fs::path& folder, const JobInputs& inputs,
                    const std::optional<MachineLimits>& machine, const ServerConfig& config,
                    const WorkContext& work) {
    Warnings ignored;
    if (!isSliced(inputs)) {
        makeGeneratorRun(folder, inputs, machine, ignored);
        return;
    }
    const slicing::Request task =
        makeSliceRequest(slicing::Request::Goal::Check, folder, inputs, machine, ignored);
    const slicer::Options options(task.settings);
    slicing::findEngine(task.settings, config);
    if (!areSlowToRead(folder, inputs)) {
        const TemporaryFolder scratch(fs::absolute(folder).parent_path());
        slicing::runInChild(task, scratch.path(), config, work, {});
    }
}

}  // namespace

std::optional<MachineLimits> checkInputs(const fs::path& folder, const JobInputs& inputs,
                                         std::span<const MachineLimits> machines,
                                         const ServerConfig& config, const WorkContext& work) {
    if (inputs.generator.empty()) {
        checkReadyFile(folder, inputs);
        return std::nullopt;
    }
    if (machines.empty()) {
        checkGenerated(folder, inputs, std::nullopt, config, work);
        return std::nullopt;
    }
    // A model of unknown size has its best chance on the largest bed.
    const MachineLimits& machine =
        !areSlowToRead(folder, inputs)
            ? machines.front()
            : *std::ranges::max_element(machines, {}, [](const MachineLimits& each) {
                  return each.bed.x * each.bed.y * each.bed.z;
              });
    try {
        checkGenerated(folder, inputs, machine, config, work);
        return machine;
    } catch (const InputError&) {
        if (machines.size() == 1) {
            throw;
        }
    }
    return checkInputs(folder, inputs, machines.subspan(1), config, work);
}

}  // namespace spinneret::pipeline
