#include "core/generators/vase/profile.h"

#include <fmt/core.h>

#include <cmath>

#include "core/base/limits.h"
#include "core/generators/vase/profile_syntax.h"
#include "core/generators/vase/svg_profile.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::vase {
namespace {

/// Far past any printer, and small enough that no later sum overflows.
constexpr double kLargestLength = 1e6;
/// Programs that compute a profile leave dust such as -1e-15 where they mean 0.
constexpr double kDust = 1e-9;

class ProfileBuilder {
public:
    explicit ProfileBuilder(const text::Scanner& scanner) : scanner_(scanner) {}

    void add(std::string_view radiusText, std::string_view zText) {
        if (points_.size() == limits::kProfilePoints) {
            throw LimitError(fmt::format("{}: the profile has more than the limit of {} points.",
                                         scanner_.place(), limits::kProfilePoints));
        }
        const double radius = readLength("radius", radiusText);
        const double z = readLength("z", zText);
        const double floor = points_.empty() ? 0 : points_.back().z;
        if (radius < -kDust) {
            fail(fmt::format("[{:g}, {:g}] has a negative radius. Use 0 or more.", radius, z));
        }
        if (z < floor - kDust && points_.empty()) {
            fail(fmt::format("[{:g}, {:g}] has a negative z. Start at z = 0.", radius, z));
        }
        if (z < floor - kDust) {
            fail(
                fmt::format("[{:g}, {:g}] falls from z = {:g}. List the points from the bed "
                            "upward, each as radius and then z.",
                            radius, z, floor));
        }
        points_.push_back({std::max(radius, 0.0), std::max(z, floor)});
    }

    Profile take() {
        return std::move(points_);
    }

private:
    double readLength(std::string_view what, std::string_view written) const {
        const auto length = text::parseNumber(written);
        if (!length) {
            fail(fmt::format("has the {} {}, which is not a number.", what, text::quote(written)));
        }
        if (std::abs(*length) > kLargestLength) {
            fail(fmt::format("has the {} {:g}, which fits no printer's bed. Lengths are in mm.",
                             what, *length));
        }
        return *length;
    }

    [[noreturn]] void fail(const std::string& problem) const {
        scanner_.fail(fmt::format("point {} {}", points_.size() + 1, problem));
    }

    const text::Scanner& scanner_;
    Profile points_;
};

}  // namespace

Profile readProfile(const NamedBytes& file, Warnings& warnings) {
    const std::string content = text::decode(file);
    if (text::trim(content).starts_with('<')) {
        return readSvgProfile(file.name, content);
    }
    text::Scanner scanner(file.name, content);
    ProfileBuilder builder(scanner);
    scanPoints(scanner,
               [&](std::string_view radius, std::string_view z) { builder.add(radius, z); });
    Profile profile = builder.take();

    if (profile.size() < 2) {
        std::string_view start = text::trim(content);
        std::string problem = "has only one point";
        if (start.empty()) {
            problem = "is empty";
        } else if (profile.empty()) {
            problem = fmt::format("has no points: line 1 is {}, not two numbers",
                                  text::quote(text::takeUntil(start, '\n')));
        }
        throw InputError(fmt::format(
            "{} {}. A profile needs at least two points [radius, z], such as [30, 0] [30, 100].",
            file.name, problem));
    }

    const double base = profile.front().z;
    if (base > 0) {
        warnings.push_back(
            fmt::format("{} starts at z = {:g}, so it is lowered onto the bed.", file.name, base));
        for (ProfilePoint& point : profile) {
            point.z -= base;
        }
    }
    return profile;
}

}  // namespace spinneret::vase
