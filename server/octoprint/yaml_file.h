#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace YAML {
class Node;
}

namespace spinneret::octoprint {

/// One of OctoPrint's YAML files. Values are named by their path, such as `volume.width`.
class YamlFile {
public:
    YamlFile() = default;

    /// A file that does not exist has no values. Throws InputError for one that is no YAML.
    explicit YamlFile(const std::filesystem::path& path);

    /// `otherwise` if it is missing or empty.
    std::string text(std::string_view name, const std::string& otherwise = "") const;

    /// Throws InputError if it is there and no number in the range.
    double number(std::string_view name, double min, double max, double otherwise) const;

    bool flag(std::string_view name, bool otherwise) const;

private:
    std::string name_;
    std::shared_ptr<const YAML::Node> root_;
};

}  // namespace spinneret::octoprint
