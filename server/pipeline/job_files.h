#pragma once

#include "core/containers/container.h"
#include "core/registry/registry.h"
#include "core/runtime/files.h"
#include "server/model/job_record.h"
#include "server/pipeline/slicing/child.h"

/// The files in a job's folder, and what they say. Bad input throws InputError.
namespace spinneret::pipeline {

inline constexpr const char* kGeneratedFile = "generated.gcode";
/// Made only if the upload cannot be sent as it is.
inline constexpr const char* kProcessedFile = "processed.gcode";

bool isSliced(const JobInputs& inputs);

/// Those of a generated job.
settings::Settings loadSettings(const fs::path& folder, const JobInputs& inputs,
                                const std::optional<MachineLimits>& machine, Warnings& warnings);

/// For a job that is sliced.
slicing::Request makeSliceRequest(slicing::Request::Goal goal, const fs::path& folder,
                                  const JobInputs& inputs,
                                  const std::optional<MachineLimits>& machine, Warnings& warnings);

/// Reads and checks the inputs of any other generated job.
registry::GeneratorRun makeGeneratorRun(const fs::path& folder, const JobInputs& inputs,
                                        const std::optional<MachineLimits>& machine,
                                        Warnings& warnings,
                                        registry::Purpose purpose = registry::Purpose::Print);

/// Where the G-code of the job in `folder` is, once it is prepared.
fs::path gcodePath(const fs::path& folder, const JobInputs& inputs);

/// The file of a job that came as ready G-code.
containers::OpenedJob openUpload(const fs::path& folder, const JobInputs& inputs,
                                 const std::stop_token& stop);

}  // namespace spinneret::pipeline
