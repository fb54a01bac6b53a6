#include "core/gcode/labels.h"

#include <algorithm>
#include <array>

#include "core/gcode/command.h"
#include "core/text/strings.h"

namespace spinneret::gcode {
namespace {

using Kind = Label::Kind;
using text::consume;

struct RoleWord {
    std::string_view word;
    FeatureType role;
};

/// The first that a slicer's name for a role holds, in lower case, decides.
constexpr auto kRoleWords = std::to_array<RoleWord>({
    {"tower", FeatureType::Tower},
    {"pillar", FeatureType::Tower},
    {"support", FeatureType::Support},
    {"skirt", FeatureType::Skirt},
    {"brim", FeatureType::Skirt},
    {"raft", FeatureType::Skirt},
    {"bridge", FeatureType::Bridge},
    {"overhang", FeatureType::ExternalPerimeter},
    {"outer", FeatureType::ExternalPerimeter},
    {"external", FeatureType::ExternalPerimeter},
    {"wall", FeatureType::Perimeter},
    {"perimeter", FeatureType::Perimeter},
    {"solid", FeatureType::Skin},
    {"skin", FeatureType::Skin},
    {"surface", FeatureType::Skin},
    {"ironing", FeatureType::Skin},
    {"shell", FeatureType::Skin},
    {"fill", FeatureType::Infill},
});

Label roleLabel(std::string_view name) {
    const std::string lower = text::toLower(name.substr(0, 40));
    const auto* found = std::ranges::find_if(
        kRoleWords, [&](const RoleWord& entry) { return text::contains(lower, entry.word); });
    return {Kind::Role, found == kRoleWords.end() ? FeatureType::Other : found->role};
}

/// FNV-1a. Keys are stored, so this must never change.
ObjectKey keyOf(std::string_view label) {
    ObjectKey hash = 0xCBF29CE484222325;
    for (const char c : label) {
        hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3;
    }
    return hash;
}

Label objectLabel(std::string_view name) {
    name = text::trim(name);
    const bool none = name.empty() || name == "NONMESH" || name == "-1";
    return {Kind::Object, FeatureType::Other, none ? 0 : keyOf(name), name};
}

Label readMacro(std::string_view line) {
    if (consume(line, "EXCLUDE_OBJECT_START NAME=") ||
        consume(line, "START_CURRENT_OBJECT NAME=")) {
        return objectLabel(text::unquote(text::trim(text::takeUntil(line, ';'))));
    }
    const bool ends =
        line.starts_with("EXCLUDE_OBJECT_END") || line.starts_with("END_CURRENT_OBJECT");
    return {ends ? Kind::Object : Kind::None};
}

Label readComment(std::string_view comment) {
    if (consume(comment, "TYPE:") || consume(comment, "FEATURE:") || consume(comment, "feature ")) {
        return roleLabel(comment);
    }
    if (comment.starts_with("LAYER:") || comment.starts_with("LAYER_CHANGE") ||
        (comment.starts_with("layer ") && text::contains(comment, ", Z = "))) {
        return {Kind::Layer};
    }
    if (comment.starts_with("CHANGE_LAYER")) {
        return {Kind::LayerThatEndsObject};
    }
    if (consume(comment, "printing object ") || consume(comment, "MESH:") ||
        consume(comment, "PRINTING_ID:") || consume(comment, "OBJECT_ID:") ||
        consume(comment, "start printing object, unique label id:") ||
        consume(comment, "process ")) {
        return objectLabel(comment);
    }
    if (comment.starts_with("stop printing object") || comment.starts_with("TIME_ELAPSED:") ||
        comment.starts_with("layer end")) {
        return {Kind::Object};
    }
    if (consume(comment, "PRINTING:")) {
        return {Kind::NameOfNextObject, FeatureType::Other, 0, text::trim(comment)};
    }
    return {};
}

}  // namespace

Label readLabel(std::string_view line) {
    line = text::trim(line);
    return consume(line, ";") ? readComment(text::trim(line)) : readMacro(line);
}

Label readCommandLabel(std::string_view command) {
    if (!command.starts_with("M486")) {
        return {};
    }
    // All that follows the A is the name, whatever letters it holds.
    const auto number = Command(text::takeUntil(command, 'A')).value('S');
    const std::string_view name = text::unquote(text::trim(command));
    if (!number) {
        return {name.empty() ? Kind::None : Kind::NameOfNumberedObject, FeatureType::Other, 0,
                name};
    }
    const ObjectKey key = *number < 0 ? 0 : static_cast<ObjectKey>(std::min(*number, 1e9)) + 1;
    return {Kind::NumberedObject, FeatureType::Other, key, name};
}

void Labels::take(const Label& label) {
    if (label.kind == Kind::Role) {
        role = label.role;
    } else if (label.kind == Kind::NumberedObject) {
        numbered = label.object;
    } else if (label.kind == Kind::Object || label.kind == Kind::LayerThatEndsObject) {
        commented = label.object;
    }
    // The way to an object comes before the comment that names its first role.
    if (label.object != 0 && role == FeatureType::Tower) {
        role = FeatureType::Other;
    }
}

}  // namespace spinneret::gcode
