#include "server/octoprint/yaml_file.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/runtime/files.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::octoprint {
namespace {

std::string scalarAt(const YAML::Node& node, std::string_view path) {
    if (!node.IsDefined()) {
        return "";
    }
    if (path.empty()) {
        return node.IsScalar() ? node.Scalar() : "";
    }
    const std::string key(text::takeUntil(path, '.'));
    return node.IsMap() ? scalarAt(node[key], path) : "";
}

}  // namespace

YamlFile::YamlFile(const fs::path& path) : name_(text::printable(path.filename().string())) {
    if (!fs::exists(path)) {
        return;
    }
    try {
        const std::string content = text::decode({name_, readWhole(path, limits::kConfigBytes)});
        root_ = std::make_shared<YAML::Node>(YAML::Load(content));
    } catch (const YAML::Exception& error) {
        throw InputError(fmt::format("{}, line {}: this is no YAML: {}.", name_,
                                     error.mark.line + 1, text::printable(error.msg)));
    }
    if (!root_->IsMap() && !root_->IsNull()) {
        throw InputError(fmt::format("{} holds no settings.", name_));
    }
}

std::string YamlFile::text(std::string_view name, const std::string& otherwise) const {
    const std::string value(text::trim(root_ ? scalarAt(*root_, name) : ""));
    return value.empty() ? otherwise : value;
}

double YamlFile::number(std::string_view name, double min, double max, double otherwise) const {
    const std::string written = text(name);
    const auto value = written.empty() ? otherwise : text::parseNumber(written);
    if (!value || *value < min || *value > max) {
        throw InputError(fmt::format("{}: {} must be a number from {} to {}, and is {}.", name_,
                                     name, min, max, text::quote(written)));
    }
    return *value;
}

bool YamlFile::flag(std::string_view name, bool otherwise) const {
    return YAML::Node(text::toLower(text(name))).as<bool>(otherwise);
}

}  // namespace spinneret::octoprint
