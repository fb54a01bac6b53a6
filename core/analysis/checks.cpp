#include "core/analysis/checks.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::analysis {
namespace {

/// Start code draws its purge line up to this far beside the bed, in mm.
constexpr double kPurgeMargin = 8;
/// An arc may bulge this far past the points that a slicer has kept on the bed.
constexpr double kPartMargin = 0.5;
constexpr double kNozzleTolerance = 0.011;

void checkHeat(std::string_view heater, const Peak& peak, double limit,
               std::vector<Finding>& found) {
    if (peak.value > limit) {
        found.push_back({Level::Error, peak.line,
                         fmt::format("The job heats the {} to {:g} °C, above the printer's limit "
                                     "of {:g} °C.",
                                     heater, peak.value, limit),
                         Topic::TooHot});
    }
}

/// Names the side on which the plastic goes furthest past the bed and its `margin`.
std::optional<Finding> findOverreach(const Extent& extent, const Vec3& bed, double margin) {
    std::optional<Finding> worst;
    double furthest = 0;
    const auto consider = [&](std::size_t axis, double place, double excess, std::uint64_t line) {
        if (excess > furthest) {
            furthest = excess;
            worst = {
                Level::Error, line,
                fmt::format("The plastic reaches {} {}, outside the {:g} x {:g} x {:g} mm bed.",
                            "XYZ"[axis], text::formatDecimal(place, 2), bed.x, bed.y, bed.z)};
        }
    };
    for (std::size_t axis = 0; axis < kCoordinates.size(); ++axis) {
        const auto coordinate = kCoordinates.at(axis);
        const double low = extent.box.min.*coordinate;
        const double high = extent.box.max.*coordinate;
        const bool upright = coordinate == &Vec3::z;
        consider(axis, low, -low - (upright ? kPartMargin : margin), extent.minLines.at(axis));
        consider(axis, high, high - bed.*coordinate - (upright ? 0.001 : margin),
                 extent.maxLines.at(axis));
    }
    return worst;
}

/// "PLA+" and "pla" are one material. "PLA-CF" and "PET" are others.
std::string familyOf(std::string_view material) {
    std::string family = text::toLower(material);
    std::erase_if(family, [](char c) { return !text::isLetter(c) && !text::isDigit(c); });
    return family;
}

void checkLoaded(const Metadata& stated, const Setup& setup, std::vector<Finding>& found) {
    if (stated.nozzle && setup.machine.nozzle &&
        std::abs(*stated.nozzle - *setup.machine.nozzle) > kNozzleTolerance) {
        found.push_back({Level::Error, stated.nozzleLine,
                         fmt::format("The job is made for a {:g} mm nozzle, and the printer has "
                                     "one of {:g} mm.",
                                     *stated.nozzle, *setup.machine.nozzle)});
    }
    if (!stated.material.empty() && !setup.material.empty() &&
        familyOf(stated.material) != familyOf(setup.material)) {
        found.push_back({Level::Error, stated.materialLine,
                         fmt::format("The job is made for the material {}, and the printer has {} "
                                     "loaded.",
                                     text::quote(stated.material), text::quote(setup.material))});
    }
}

void checkFirmware(const Analysis& analysis, const Setup& setup, std::vector<Finding>& found) {
    if (setup.extruders && analysis.tool.value >= static_cast<double>(*setup.extruders)) {
        found.push_back({Level::Warning, analysis.tool.line,
                         fmt::format("The job prints with the tool T{:g}, which the firmware does "
                                     "not have. It would use the tool before.",
                                     analysis.tool.value)});
    }
    if (analysis.firmwareRetractionLine != 0 && setup.firmwareRetraction == false) {
        found.push_back({Level::Warning, analysis.firmwareRetractionLine,
                         "The job retracts with G10, which the firmware does not know, so the "
                         "print will have strings."});
    }
}

/// Empty if the printer's head is the one that the job says it needs.
std::string describeMismatch(const Head& needed, const Head& own) {
    constexpr double kTiltTolerance = 1;
    for (const auto& [what, axis] :
         {std::pair("rotates", &Head::rotationAxis), std::pair("tilts", &Head::tiltAxis)}) {
        if (needed.*axis != '\0' && needed.*axis != own.*axis) {
            return fmt::format(
                "The job {} the head with an axis {}, which the printer does not have.", what,
                needed.*axis);
        }
    }
    if (needed.belt != own.belt) {
        return needed.belt ? "The job is made for a belt printer, and this is none."
                           : "The job is not made for a belt printer, and this is one.";
    }
    if (std::abs(needed.nozzleTilt - own.nozzleTilt) > kTiltTolerance) {
        return fmt::format(
            "The job is made for a nozzle that is fixed at {:g}° from upright, and the "
            "printer's is at {:g}°.",
            needed.nozzleTilt, own.nozzleTilt);
    }
    if (needed.nozzleTilt > 0 && needed.rotationAxis == '\0' && own.rotationAxis != '\0') {
        return "The job never turns its tilted nozzle, and the printer's may be facing any way. "
               "Slice it with axis=4.";
    }
    const bool leans = needed.nozzleTilt > 0 || needed.tiltAxis != '\0';
    if (leans && std::abs(std::remainder(needed.rotationOffset - own.rotationOffset, 360)) >
                     kTiltTolerance) {
        return fmt::format(
            "The job's nozzle leans another way than the printer's: its rotation has an offset of "
            "{:g}°, and the printer's of {:g}°.",
            needed.rotationOffset, own.rotationOffset);
    }
    return "";
}

/// In a job that states no head, the letters may mean something else, such as a mix of colours.
std::optional<Finding> checkHead(const Analysis& analysis, const Head& own) {
    const Topic topic = analysis.head ? Topic::Head : Topic::General;
    if (std::string mismatch = analysis.head ? describeMismatch(*analysis.head, own) : "";
        !mismatch.empty()) {
        return Finding{Level::Error, 0, std::move(mismatch), topic};
    }
    for (std::size_t axis = 0; axis < kRotaryLetters.size(); ++axis) {
        const char letter = kRotaryLetters[axis];
        const Peak& turn = analysis.rotary.at(axis);
        if (turn.value > 0 && !own.hasAxis(letter)) {
            return Finding{
                Level::Error, turn.line,
                fmt::format("The job turns an axis {}, which the printer does not have.", letter),
                topic};
        }
        if (letter == own.rotationAxis && !own.endless && turn.value > 180.01) {
            return Finding{
                Level::Error, turn.line,
                fmt::format("The job turns the head {:.0f}° from 0, and the printer's goes only to "
                            "180°. Slice it with rot_revolv=1.",
                            turn.value),
                Topic::Head};
        }
    }
    if (own.nozzleTilt > 0 && !analysis.head && analysis.axes() == "XYZ") {
        return Finding{
            Level::Error, 0,
            fmt::format("The printer has {}, and the job does not say that it is made for one.",
                        own.belt ? "a belt" : "a tilted nozzle")};
    }
    return std::nullopt;
}

}  // namespace

std::vector<Finding> check(const Analysis& analysis, const Setup& setup) {
    std::vector<Finding> found;
    checkHeat("nozzle", analysis.nozzle, setup.machine.maxNozzleTemp, found);
    checkHeat("bed or chamber", analysis.bed, setup.machine.maxBedTemp, found);
    if (setup.bedKnown) {
        const auto part = findOverreach(analysis.part, setup.machine.bed, kPartMargin);
        if (auto overreach =
                part ? part : findOverreach(analysis.purge, setup.machine.bed, kPurgeMargin)) {
            found.push_back(std::move(*overreach));
        }
    }
    if (auto unfit = setup.headKnown ? checkHead(analysis, setup.machine.head) : std::nullopt) {
        found.push_back(std::move(*unfit));
    }
    checkLoaded(analysis.metadata, setup, found);
    for (const Finding& finding : analysis.findings) {
        const bool settled = (finding.topic == Topic::Homing && setup.homes) ||
                             (finding.topic == Topic::Heating && setup.heats);
        if (!settled) {
            found.push_back(finding);
        }
    }
    checkFirmware(analysis, setup, found);
    std::ranges::stable_sort(found, {}, [](const Finding& finding) {
        return std::pair(finding.level != Level::Error, finding.mayBeOverridden());
    });
    return found;
}

const Finding* findBlocker(const std::vector<Finding>& findings, const Override& allowed) {
    const auto found = std::ranges::find_if(findings, [&](const Finding& finding) {
        return finding.level == Level::Error && !allowed.covers(finding);
    });
    return found == findings.end() ? nullptr : &*found;
}

}  // namespace spinneret::analysis
