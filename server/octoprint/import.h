#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "server/octoprint/yaml_file.h"
#include "server/store/data_folder.h"

/// Bringing an OctoPrint's base folder over. That folder is only read, nothing that Spinneret has
/// is replaced, and a second run adds only what the first did not.
namespace spinneret::octoprint {

struct Imported {
    int added = 0;
    int presentAlready = 0;
    /// What a person should look at afterwards.
    std::vector<std::string> notes;
    /// What could not be brought over, each with its cause.
    std::vector<std::string> failures;
};

/// Each printer profile becomes a printer that is out of service.
Imported importProfiles(const std::filesystem::path& base, const YamlFile& config,
                        store::DataFolder& data);

Imported importUploads(const std::filesystem::path& base, const YamlFile& config,
                       store::DataFolder& data, std::uint64_t reserveBytes);

}  // namespace spinneret::octoprint
