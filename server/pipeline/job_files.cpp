#include "server/pipeline/job_files.h"

#include "core/machine/fit_settings.h"
#include "core/settings/config.h"
#include "core/slicer/nonplanar/plan.h"
#include "server/pipeline/upload.h"

namespace spinneret::pipeline {
namespace {

registry::Inputs readInputs(const fs::path& folder, const JobInputs& inputs,
                            std::initializer_list<const char*> roles) {
    registry::Inputs files;
    for (const char* role : roles) {
        if (const auto name = inputs.inputNames.find(role); name != inputs.inputNames.end()) {
            files[role] = {name->second, readWhole(folder / role, inputLimit(role))};
        }
    }
    return files;
}

std::vector<slicing::Request::File> meshesOf(const fs::path& folder, const JobInputs& inputs,
                                             std::string_view kind) {
    std::vector<slicing::Request::File> files;
    for (std::string role(kind); inputs.inputNames.contains(role);
         role = numberedRole(kind, files.size())) {
        files.push_back({inputs.inputNames.at(role), fs::absolute(folder / role)});
    }
    return files;
}

}  // namespace

bool isSliced(const JobInputs& inputs) {
    return !inputs.generator.empty() && registry::findGenerator(inputs.generator).slices();
}

settings::Settings loadSettings(const fs::path& folder, const JobInputs& inputs,
                                const std::optional<MachineLimits>& machine, Warnings& warnings) {
    settings::Settings settings(registry::findGenerator(inputs.generator).scope());
    for (const char* role : {"presets", "config", "settings"}) {
        for (const auto& [own, file] : readInputs(folder, inputs, {role})) {
            settings.apply(settings::readConfig(file), warnings);
        }
    }
    for (const auto& [role, file] : readInputs(folder, inputs, {"plan"})) {
        std::vector<std::string> meshes;
        for (const slicing::Request::File& mesh : meshesOf(folder, inputs, "modifier")) {
            meshes.push_back(mesh.name);
        }
        settings.apply(std::array{nonplanar::planFromFile(file, meshes)}, warnings);
    }
    if (machine) {
        fitSettings(settings, *machine, warnings);
    }
    return settings;
}

slicing::Request makeSliceRequest(slicing::Request::Goal goal, const fs::path& folder,
                                  const JobInputs& inputs,
                                  const std::optional<MachineLimits>& machine, Warnings& warnings) {
    return {goal, loadSettings(folder, inputs, machine, warnings),
            meshesOf(folder, inputs, "model"), meshesOf(folder, inputs, "modifier"),
            registry::scriptsOf(readInputs(folder, inputs, {"start", "end"}))};
}

registry::GeneratorRun makeGeneratorRun(const fs::path& folder, const JobInputs& inputs,
                                        const std::optional<MachineLimits>& machine,
                                        Warnings& warnings, registry::Purpose purpose) {
    return {registry::findGenerator(inputs.generator),
            loadSettings(folder, inputs, machine, warnings),
            readInputs(folder, inputs, {"profile", "start", "end"}), warnings, purpose};
}

fs::path gcodePath(const fs::path& folder, const JobInputs& inputs) {
    if (!inputs.generator.empty()) {
        return folder / kGeneratedFile;
    }
    return folder / (fs::exists(folder / kProcessedFile) ? kProcessedFile : kReadyRole);
}

containers::OpenedJob openUpload(const fs::path& folder, const JobInputs& inputs,
                                 const std::stop_token& stop) {
    return containers::openJob(std::make_unique<StoppableFile>(folder / kReadyRole, stop),
                               inputs.inputNames.at(kReadyRole), inputs.plate);
}

}  // namespace spinneret::pipeline
