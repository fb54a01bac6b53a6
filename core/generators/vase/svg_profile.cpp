#include "core/generators/vase/svg_profile.h"

#include <fmt/core.h>

#include <map>
#include <optional>

#include "core/generators/vase/svg_path.h"
#include "core/geometry/transform.h"
#include "core/text/strings.h"
#include "core/text/xml.h"

namespace spinneret::vase {
namespace {

constexpr double kLongestChordMm = 0.5;
/// A curve drawn by hand may dip a little where it is meant to be level, or at the axis.
constexpr double kSlipMm = 0.1;
constexpr double kLargestDrawingMm = 1e6;

using Attributes = std::map<std::string, std::string>;

std::vector<double> readSvgNumbers(std::string_view text) {
    std::vector<double> numbers;
    for (skipSvgSeparators(text); !text.empty(); skipSvgSeparators(text)) {
        numbers.push_back(takeSvgNumber(text));
    }
    return numbers;
}

Transform readOneTransform(std::string_view kind, std::vector<double> v) {
    const std::size_t given = v.size();
    v.resize(6);
    if (kind == "matrix") {
        return {.xAxis = {v[0], v[1], 0}, .yAxis = {v[2], v[3], 0}, .shift = {v[4], v[5], 0}};
    }
    if (kind == "translate") {
        return {.shift = {v[0], v[1], 0}};
    }
    if (kind == "scale") {
        return {{v[0], 0, 0}, {0, given > 1 ? v[1] : v[0], 0}};
    }
    if (kind == "rotate") {
        Transform turn = Transform::turning({0, 0, v[0]});
        turn.shift = {v[1], v[2], 0};
        return turn.after({.shift = {-v[1], -v[2], 0}});
    }
    throw InputError(fmt::format("the transform {} is not understood. Apply it to the path.",
                                 text::quote(kind)));
}

Transform readTransforms(std::string_view list) {
    Transform all;
    for (skipSvgSeparators(list); !list.empty(); skipSvgSeparators(list)) {
        const std::string_view kind = text::trim(text::takeUntil(list, '('));
        all = all.after(readOneTransform(kind, readSvgNumbers(text::takeUntil(list, ')'))));
    }
    return all;
}

/// In mm.
std::optional<double> readRealLength(std::string_view length) {
    static const std::map<std::string_view, double> kMmIn{
        {"mm", 1}, {"cm", 10}, {"in", 25.4}, {"pt", 25.4 / 72}, {"pc", 25.4 / 6}};
    const double amount =
        !length.empty() && text::isDigit(length.front()) ? takeSvgNumber(length) : 0;
    const auto unit = kMmIn.find(text::trim(length));
    return unit == kMmIn.end() ? std::nullopt : std::optional(amount * unit->second);
}

/// From the drawing's own units to mm. Where the page has no size in real units, they are mm.
Transform pageTransform(Attributes& root) {
    const std::vector<double> box = readSvgNumbers(root["viewBox"]);
    const bool hasBox = box.size() == 4 && box[2] > 0 && box[3] > 0;
    const auto width = readRealLength(root["width"]);
    const auto height = readRealLength(root["height"]);
    double scale = 1;
    if (width || height) {
        // The view box is fitted into the page. With none, the units are CSS pixels.
        scale =
            hasBox ? std::min(width.value_or(INFINITY) / box[2], height.value_or(INFINITY) / box[3])
                   : 25.4 / 96;
    }
    return {.xAxis = {scale, 0, 0},
            .yAxis = {0, scale, 0},
            .shift = {hasBox ? -box[0] * scale : 0, 0, 0}};
}

struct Element {
    std::string name;
    Attributes attributes;

    bool hasStyle(std::string_view start) {
        std::string style = ";" + attributes["style"];
        std::erase_if(style, text::isBlank);
        return text::contains(style, ";" + std::string(start));
    }

    bool isHidden() {
        return name == "defs" || name == "clipPath" || name == "marker" ||
               attributes["display"] == "none" || hasStyle("display:none");
    }
};

/// Ends the reading, so that nothing after the path counts.
struct PathFound : std::exception {};

/// The first path that is drawn, after the elements around it.
std::vector<Element> findPath(std::string_view svg) {
    std::vector<Element> open;
    const auto onStart = [&](const text::XmlTag& tag) {
        Element& element = open.emplace_back(Element{std::string(tag.name)});
        for (const char** pair = tag.attributes; *pair != nullptr; pair += 2) {
            element.attributes[pair[0]] = pair[1];
        }
        if ((tag.name == "path" || tag.name == "polyline") &&
            std::ranges::none_of(open, &Element::isHidden)) {
            throw PathFound();
        }
    };
    const auto onEnd = [&](std::string_view, std::string_view) {
        open.pop_back();
    };
    try {
        text::readXml(svg, {onStart, onEnd});
    } catch (const PathFound&) {
        return open;
    } catch (const InputError& error) {
        throw InputError(std::string("it is no sound SVG: ") + error.what());
    }
    throw InputError(
        "it has no path. Draw the vase's right side as one, or convert the shape to one.");
}

std::vector<Vec3> readDrawnPoints(std::string_view svg) {
    std::vector<Element> elements = findPath(svg);
    Transform toMm = pageTransform(elements.front().attributes);
    for (Element& element : elements) {
        if (element.hasStyle("transform:")) {
            throw InputError("a transform in a style is not understood. Apply it to the path.");
        }
        toMm = toMm.after(readTransforms(element.attributes["transform"]));
    }
    Element& path = elements.back();
    const double scale = std::max(distance({}, toMm.xAxis), distance({}, toMm.yAxis));
    std::vector<Vec3> points =
        flattenSvgPath(path.name == "path" ? path.attributes["d"] : "M" + path.attributes["points"],
                       kLongestChordMm / scale);
    std::ranges::transform(points, points.begin(), toMm);
    return points;
}

Profile toProfile(std::vector<Vec3> points) {
    if (points.size() < 2) {
        throw InputError("the path has fewer than two points.");
    }
    // Y grows down the page.
    if (points.front().y < points.back().y) {
        std::ranges::reverse(points);
    }
    Profile profile;
    for (const Vec3& point : points) {
        const double z = points.front().y - point.y;
        const double floor = profile.empty() ? 0 : profile.back().z;
        if (!std::isfinite(point.x + z) || std::abs(point.x) + std::abs(z) > kLargestDrawingMm) {
            throw InputError("the path fits no printer's bed.");
        }
        if (point.x < -kSlipMm) {
            throw InputError(fmt::format(
                "the path crosses the page's left edge, which is the vase's axis, at z = {:.1f}.",
                z));
        }
        if (z < floor - kSlipMm) {
            throw InputError(fmt::format(
                "the path falls again from z = {:.1f}. A profile may only rise.", floor));
        }
        profile.push_back({std::max(point.x, 0.0), std::max(z, floor)});
    }
    return profile;
}

}  // namespace

Profile readSvgProfile(const std::string& name, std::string_view svg) {
    return withPlace(name, [&] { return toProfile(readDrawnPoints(text::trim(svg))); });
}

}  // namespace spinneret::vase
