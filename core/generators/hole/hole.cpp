#include "core/generators/hole/hole.h"

#include <fmt/core.h>

#include "core/toolpath/toolpath.h"

namespace spinneret::hole {
namespace {

constexpr std::array<std::string_view, 5> kFits{"tap", "tap-fine", "close", "medium", "coarse"};

struct Screw {
    std::string_view name;
    /// For each of kFits. 0 where there is no fine pitch.
    std::array<double, kFits.size()> diameters;
};

// clang-format off
constexpr auto kScrews = std::to_array<Screw>({
    {"M1.6", {1.25, 0,    1.7,  1.8,  2.0}},
    {"M2",   {1.6,  0,    2.2,  2.4,  2.6}},
    {"M2.5", {2.05, 0,    2.7,  2.9,  3.1}},
    {"M3",   {2.5,  0,    3.2,  3.4,  3.6}},
    {"M4",   {3.3,  0,    4.3,  4.5,  4.8}},
    {"M5",   {4.2,  0,    5.3,  5.5,  5.8}},
    {"M6",   {5.0,  0,    6.4,  6.6,  7.0}},
    {"M8",   {6.8,  7.0,  8.4,  9.0,  10.0}},
    {"M10",  {8.5,  8.7,  10.5, 11.0, 12.0}},
    {"M12",  {10.2, 10.8, 13,   14,   15}},
    {"M16",  {14.0, 14.5, 17,   18,   19}},
    {"M20",  {17.5, 18.5, 21,   22,   24}},
    {"M24",  {21.0, 22.0, 25,   26,   28}},
    {"M30",  {26.5, 28.0, 31,   33,   35}},
    {"M36",  {32.0, 33.0, 37,   39,   42}},
});
// clang-format on

}  // namespace

double screwDiameter(std::string_view screw, std::string_view fit) {
    const auto* row = std::ranges::find(kScrews, screw, &Screw::name);
    const auto column = static_cast<std::size_t>(std::ranges::find(kFits, fit) - kFits.begin());
    if (row == kScrews.end() || column == kFits.size() || row->diameters.at(column) == 0) {
        throw InputError(fmt::format(
            "fit is {}, but the table has no such hole for {}. Fine pitches start at M8.", fit,
            screw));
    }
    return row->diameters.at(column);
}

double trackWidthOf(const settings::Settings& settings) {
    const double nozzle = settings.number("nozzleSize");
    const double height = settings.number("layerHeight");
    if (height > nozzle) {
        throw InputError(
            fmt::format("{}: layerHeight is {:g} mm, which is too tall for a nozzle of {:g} mm.",
                        settings.origin("layerHeight"), height, nozzle));
    }
    return toolpath::naturalWidth(nozzle, height);
}

double wantedDiameterOf(const settings::Settings& settings) {
    const std::string& screw = settings.choice("screw");
    return screw == "none" ? settings.number("diameter")
                           : screwDiameter(screw, settings.choice("fit"));
}

}  // namespace spinneret::hole
