#include "core/slicer/nonplanar/sheet.h"

#include <fmt/core.h>

#include "core/slicer/nonplanar/height_grid.h"
#include "core/slicer/nonplanar/patch.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::nonplanar {
namespace {

constexpr double kLargestNumber = 10'000;

/// It goes on as a cone from where it would get steeper than 60°.
Sheet hemisphere(const std::vector<double>& numbers, bool hollow, const SheetSite& site) {
    const Vec3 corner = site.space.reachFrom(site.centre);
    const double radius =
        numbers.empty() ? levelLength(corner) / std::sin(site.steepest) : numbers.front();
    if (numbers.size() > 1 || radius < 1) {
        throw InputError("a hemisphere takes one number, its radius, of at least 1 mm.");
    }
    return {[radius, hollow, centre = site.centre](double x, double y) {
                const double aside = levelLength({x - centre.x, y - centre.y, 0});
                const double round = std::min(aside, radius * std::numbers::sqrt3 / 2);
                const double height = std::sqrt(radius * radius - round * round) - radius -
                                      (aside - round) * std::numbers::sqrt3;
                return hollow ? -height : height;
            },
            radius / 2};
}

Sheet wave(const std::vector<double>& numbers, const SheetSite& site) {
    const double amplitude = numbers.empty() ? 1 : numbers.front();
    const double length = numbers.size() < 2 ? 20 : numbers[1];
    if (numbers.size() > 2 || length < 2 || std::abs(amplitude) > length / 2) {
        throw InputError(
            "a wave takes its amplitude and its length, as in wave 1 20. The length must be at "
            "least 2 mm, and twice the amplitude.");
    }
    return {[amplitude, pace = kFullTurn / length, centre = site.centre](double x, double y) {
                return amplitude * std::cos((x - centre.x) * pace) *
                       std::cos((y - centre.y) * pace);
            },
            length / 2};
}

Sheet sheetOf(HeightGrid grid, bool isPlaced) {
    constexpr double kGrain = 2;
    return {[own = std::move(grid)](double x, double y) { return own.heightAt(x, y); }, kGrain,
            isPlaced};
}

Sheet topOf(std::span<const mesh::Model> models, const SheetSite& site) {
    HeightGrid grid(site.space);
    for (const mesh::Model& model : models) {
        for (const mesh::Mesh& volume : model.volumes) {
            grid.cover(volume);
        }
    }
    grid.spread();
    grid.drape(std::tan(site.steepest));
    return sheetOf(std::move(grid), true);
}

std::vector<double> numbersAfterFirst(const std::vector<std::string_view>& words) {
    std::vector<double> numbers;
    for (const std::string_view word : std::span(words).subspan(1)) {
        const auto number = text::parseNumber(word);
        if (!number || std::abs(*number) > kLargestNumber) {
            throw InputError(fmt::format("{} is no number from -{:g} to {:g}.", text::quote(word),
                                         kLargestNumber, kLargestNumber));
        }
        numbers.push_back(*number);
    }
    return numbers;
}

}  // namespace

Sheet readSheet(std::string_view written, const SheetSite& site) {
    const auto words = text::split(written.empty() ? "hemisphere" : written, " \t,;:()[]");
    const std::string kind = words.empty() ? "" : text::toLower(words.front());
    const std::vector<double> numbers =
        words.empty() ? std::vector<double>() : numbersAfterFirst(words);
    if (kind == "flat" && numbers.empty()) {
        return {[](double, double) {
            return 0.0;
        }};
    }
    if (kind == "hemisphere" || kind == "convex" || kind == "concave") {
        return hemisphere(numbers, kind == "hemisphere" ? site.hollow : kind == "concave", site);
    }
    if (kind == "wave") {
        return wave(numbers, site);
    }
    if (kind == "bezier" || kind == "bézier" || kind == "nurbs") {
        HeightGrid grid(site.space);
        grid.cover(meshOfPatch(numbers, kind == "nurbs", site.space, site.scene.origin));
        grid.spread();
        return sheetOf(std::move(grid), false);
    }
    if (kind == "top" && numbers.empty()) {
        return topOf(site.scene.models, site);
    }
    if (kind == "mesh" && numbers.size() == 1) {
        return topOf({&site.scene.shape(numbers.front()), 1}, site);
    }
    throw InputError(fmt::format(
        "{} is no surface. Use flat, convex, concave, wave, bezier, nurbs, top or mesh 1.",
        text::quote(written)));
}

}  // namespace spinneret::nonplanar
