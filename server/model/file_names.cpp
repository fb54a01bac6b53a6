#include "server/model/file_names.h"

#include "core/text/strings.h"

namespace spinneret {
namespace {

constexpr std::size_t kLongestName = 255;
constexpr std::size_t kLongestEnding = std::string_view(".gcode.3mf").size();

}  // namespace

std::string stemOf(std::string name) {
    constexpr std::string_view kInner = ".gcode";
    name = name.substr(0, name.rfind('.'));
    return text::toLower(name).ends_with(kInner) ? name.substr(0, name.size() - kInner.size())
                                                 : name;
}

std::string cleanName(std::string_view name) {
    const std::string start = text::printable(name.substr(0, 2 * kLongestName));
    const std::string_view shown = text::trim(start);
    const std::size_t dot = shown.size() > kLongestName
                                ? name.find('.', name.size() - kLongestEnding)
                                : std::string_view::npos;
    const std::string ending =
        dot == std::string_view::npos ? "" : text::printable(name.substr(dot));
    return std::string(text::truncate(shown, kLongestName - ending.size())) + ending;
}

}  // namespace spinneret
