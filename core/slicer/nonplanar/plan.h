#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/settings/settings.h"
#include "core/slicer/nonplanar/region.h"

namespace spinneret::nonplanar {

/// The setting `plan`, as it is written.
struct Plan {
    struct Entry {
        /// For messages: `Segment 2 ("arms")`. Empty where the job has no plan.
        std::string title;
        Region region;
        settings::Settings settings;
    };

    /// The job's, with what the plan says of the machine.
    settings::Settings settings;
    /// In the order of printing.
    std::vector<Entry> steps;
};

/// With no plan, the whole model is one step. Throws InputError.
Plan readPlan(const settings::Settings& job);

/// A plan file as the setting takes it. A mesh that it names by a file is added to `meshes`, unless
/// it is there, and is then named by its number. Throws InputError.
settings::Entry planFromFile(const NamedBytes& file, std::vector<std::string>& meshes);

}  // namespace spinneret::nonplanar
