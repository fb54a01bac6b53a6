#pragma once

#include <stop_token>

#include "core/registry/registry.h"
#include "core/runtime/executor.h"
#include "core/runtime/files.h"
#include "core/slicer/planar/toolpath_planner.h"
#include "server/model/json.h"
#include "server/model/server_config.h"

/// A model is read and sliced in a process of its own, with caps on its memory and time, so that no
/// mesh can take a running print down.
namespace spinneret::slicing {

/// The subcommand that the child runs. It is not for people.
inline constexpr std::string_view kChildCommand = "slice-task";

struct Request {
    enum class Goal {
        /// Only that the models can be read, and fit.
        Check,
        /// As one STL.
        Place,
        Slice,
    };

    struct File {
        std::string name;
        fs::path path;
    };

    Goal goal = Goal::Check;
    settings::Settings settings;
    std::vector<File> models;
    std::vector<File> modifiers;
    toolpath::Scripts scripts;
};

struct Report {
    Warnings warnings;
    generators::Facts facts;
    /// In the scratch folder, unless the goal was a check.
    fs::path output;
};

/// Blocks until the child has ended. `scratch` is an empty folder for it. Throws InputError.
Report runInChild(const Request& task, const fs::path& scratch, const ServerConfig& config,
                  const WorkContext& work, const slicer::Progress& progress);

/// Runs the subcommand `command` on any task, and returns its report. `doing` starts a message.
Json askChild(std::string_view command, Json task, const std::string& doing,
              const fs::path& scratch, const ServerConfig& config, const WorkContext& work,
              const slicer::Progress& progress);

// The child's side, in the scratch folder.
void runAsChild(Json (*carryOut)(const Json& task));
Json carryOutSlice(const Json& task);
void tellProgress(double done);

}  // namespace spinneret::slicing
