#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/runtime/files.h"
#include "core/slicer/planar/job.h"
#include "server/model/server_config.h"

/// Slicing as the server and the command line do it: with our engine, or with another slicer.
namespace spinneret::slicing {

struct EngineSetting {
    std::string name;
    std::string initial;
    std::string help;
};

/// Those that a job may set. None of them can run a program or bring in G-code.
std::vector<EngineSetting> settingsOf(const ExternalSlicer& engine);

/// The options in what PrusaSlicer prints for `--help`.
std::vector<EngineSetting> readPrusaHelp(std::string_view help);

/// Null for our own. Throws InputError if the setting `engine` names none.
const ExternalSlicer* findEngine(const settings::Settings& settings, const ServerConfig& config);

/// Another slicer gets the models as one STL, placed already, and never the files that were sent.
/// It works in `scratch`.
void sliceWith(const ExternalSlicer& engine, const slicer::Scene& scene,
               const slicer::Options& options, const toolpath::Scripts& scripts,
               const fs::path& scratch, ByteSink& sink);

/// What differs from one slicer to the next.
struct SlicerAdapter {
    using Values = std::vector<std::pair<std::string, std::string>>;

    std::vector<EngineSetting> (*listSettings)(const ExternalSlicer&);
    /// Our settings by its names.
    Values (*translate)(const slicer::Options&, const toolpath::Scripts&);
    /// The arguments that slice `model` to `output`. It may write a file beside them.
    std::vector<std::string> (*argumentsFor)(const ExternalSlicer&, const Values&,
                                             const fs::path& model, const fs::path& output);
};

extern const SlicerAdapter kPrusaSlicer;
extern const SlicerAdapter kCuraEngine;

}  // namespace spinneret::slicing
