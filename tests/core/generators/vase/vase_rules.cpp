#include "tests/core/generators/vase/vase_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>

namespace spinneret::test {
namespace {

using std::numbers::pi;
using vase::ProfilePoint;

/// Nearer the axis than this, rounding leaves too little of an angle to follow.
constexpr double kSmallestRadius = 1.5;

struct WallPoint {
    Motion motion;
    double radius;
    double turn;
};

double distanceToProfile(const vase::Profile& profile, double radius, double z) {
    double nearest = INFINITY;
    auto to =
        std::ranges::lower_bound(profile.begin() + 1, profile.end(), z - 0.1, {}, &ProfilePoint::z);
    for (; to != profile.end() && (to - 1)->z <= z + 0.1; ++to) {
        const ProfilePoint& from = *(to - 1);
        const double dr = to->radius - from.radius;
        const double dz = to->z - from.z;
        const double along =
            ((radius - from.radius) * dr + (z - from.z) * dz) / std::max(dr * dr + dz * dz, 1e-18);
        const double share = std::clamp(along, 0.0, 1.0);
        nearest = std::min(nearest,
                           std::hypot(from.radius + share * dr - radius, from.z + share * dz - z));
    }
    return nearest;
}

/// Goes up the profile, each time as far as one turn may. No spiral can do with fewer.
int fewestTurns(const VaseSpec& spec) {
    constexpr double kStep = 0.001;
    int turns = 0;
    ProfilePoint start{NAN, 0};
    for (std::size_t index = 1; index < spec.profile.size(); ++index) {
        const ProfilePoint& from = spec.profile[index - 1];
        const ProfilePoint& to = spec.profile[index];
        const double length = std::hypot(to.radius - from.radius, to.z - from.z);
        for (int step = 0; step * kStep < length; ++step) {
            const double share = step * kStep / length;
            const ProfilePoint here{std::lerp(from.radius, to.radius, share),
                                    std::lerp(from.z, to.z, share)};
            const bool within = std::abs(here.radius - start.radius) < spec.overhang - kStep / 2 &&
                                here.z - start.z < spec.layerHeight - kStep / 2;
            if (here.z >= spec.layerHeight && !within) {
                ++turns;
                start = here;
            }
        }
    }
    return turns;
}

/// From the first layer's start to the last plastic, up to where it closes in on the axis.
std::vector<WallPoint> findWall(const std::vector<Motion>& motions) {
    const auto laysWall = [](const Motion& before, const Motion& motion) {
        const bool moves = before.x != motion.x || before.y != motion.y || before.z != motion.z;
        return motion.type == "WALL-OUTER" && motion.filament > 0 && moves;
    };
    std::size_t first = motions.size();
    std::size_t last = 0;
    for (std::size_t index = 1; index < motions.size(); ++index) {
        if (laysWall(motions[index - 1], motions[index])) {
            first = std::min(first, index - 1);
            last = index;
        }
    }
    std::vector<WallPoint> wall;
    for (std::size_t index = first; index <= last; ++index) {
        const Motion& motion = motions[index];
        const double angle = std::atan2(motion.y, motion.x) / (2 * pi);
        const double before = wall.empty() ? angle : wall.back().turn;
        wall.push_back(
            {motion, std::hypot(motion.x, motion.y), before + std::remainder(angle - before, 1.0)});
    }
    return wall;
}

/// The radius and height at which the nozzle crossed the angle `turn`.
ProfilePoint crossing(const std::vector<WallPoint>& wall, std::size_t usable, double turn) {
    const auto end = wall.begin() + static_cast<std::ptrdiff_t>(usable) - 1;
    const auto after = std::ranges::lower_bound(wall.begin() + 1, end, turn, {}, &WallPoint::turn);
    const Motion& a = (after - 1)->motion;
    const Motion& b = after->motion;
    const double x = std::cos(2 * pi * turn);
    const double y = std::sin(2 * pi * turn);
    const double share = (a.x * y - a.y * x) / ((a.x - b.x) * y - (a.y - b.y) * x);
    return {std::hypot(std::lerp(a.x, b.x, share), std::lerp(a.y, b.y, share)),
            std::lerp(a.z, b.z, share)};
}

std::string checkUnbroken(const std::vector<WallPoint>& wall, const VaseSpec& spec) {
    for (std::size_t index = 1; index < wall.size(); ++index) {
        const Motion& from = wall[index - 1].motion;
        const Motion& to = wall[index].motion;
        if (to.filament <= 0 || to.z < from.z) {
            return fmt::format("rule 1: a travel, retraction or fall at z {}", to.z);
        }
        const double midway = std::hypot(from.x + to.x, from.y + to.y) / 2;
        const double astray = std::max(
            distanceToProfile(spec.profile, wall[index].radius, to.z),
            spec.sides == 0 ? distanceToProfile(spec.profile, midway, (from.z + to.z) / 2) : 0);
        if (astray > 0.02) {
            return fmt::format("rule 1: {} off the profile at z {}", astray, to.z);
        }
    }
    return "";
}

std::string checkSteps(const std::vector<WallPoint>& wall, std::size_t usable,
                       const VaseSpec& spec) {
    for (std::size_t index = 1; index < usable; ++index) {
        for (const double share : {0.0, 0.37}) {
            const double turn = std::lerp(wall[index - 1].turn, wall[index].turn, share);
            if (turn < wall.front().turn + 1) {
                continue;
            }
            const ProfilePoint here = crossing(wall, usable, turn);
            const ProfilePoint below = crossing(wall, usable, turn - 1);
            // A polygon keeps the rule at its corners. Its long sides lie a hair askew.
            const double slack = spec.sides == 0 ? 2e-4 : 5e-3;
            if (std::abs(here.radius - below.radius) > spec.overhang + slack ||
                here.z - below.z > spec.layerHeight + slack) {
                return fmt::format("rule 2: a step of {} out and {} up at z {}",
                                   here.radius - below.radius, here.z - below.z, here.z);
            }
        }
    }
    return "";
}

std::string checkFlow(const std::vector<WallPoint>& wall, std::size_t usable,
                      const VaseSpec& spec) {
    const double h = spec.layerHeight;
    const double width = h - pi * (h * h - spec.nozzle * spec.nozzle) / (4 * h);
    const double perVolume = spec.extrusionFactor / (pi * 1.75 * 1.75 / 4);
    const double lastTurn = usable == wall.size() ? wall.back().turn - 1 : INFINITY;
    const auto riseAt = [&](const WallPoint& point) {
        const double turn = std::max(point.turn - 1, wall.front().turn);
        return point.motion.z - crossing(wall, usable, turn).z;
    };
    for (std::size_t index = 1; index < usable; ++index) {
        const WallPoint& from = wall[index - 1];
        const WallPoint& to = wall[index];
        const double turn = (from.turn + to.turn) / 2 - wall.front().turn;
        const double rise = turn < 1 ? h : (riseAt(from) + riseAt(to)) / 2;
        const double length = std::hypot(to.motion.x - from.motion.x, to.motion.y - from.motion.y,
                                         to.motion.z - from.motion.z);
        // The bead in which the last turn begins may count as either kind.
        const bool mayRamp = turn < 2 || to.turn + (to.turn - from.turn) > lastTurn;
        const bool mustRamp = turn < 2 || from.turn > lastTurn;
        const auto filamentFor = [&](double height, double slack) {
            height = std::max(height + slack, 0.0);
            return (length + slack) * (height * (width - height) + pi * height * height / 4) *
                   perVolume;
        };
        const double least = filamentFor(mayRamp ? rise : std::max(rise, 0.1), -0.002) - 2e-5;
        const double most = filamentFor(mustRamp ? rise : std::max(rise, 0.1), 0.002) + 2e-5;
        if (to.motion.filament < least || to.motion.filament > most) {
            return fmt::format("rule 4: E{} is outside {} to {} in turn {}", to.motion.filament,
                               least, most, turn);
        }
    }
    return "";
}

std::string checkRim(const std::vector<WallPoint>& wall, std::size_t usable, const VaseSpec& spec) {
    const double rim = usable == wall.size() ? crossing(wall, usable, wall.back().turn - 1).z
                                             : wall.back().motion.z;
    const double top = spec.profile.back().z;
    const bool flat = std::abs(rim - top) < 0.002 && std::abs(wall.back().motion.z - top) < 0.002;
    return flat ? "" : fmt::format("rule 4: the last turn starts at z {}, not at the top", rim);
}

}  // namespace

std::vector<Motion> readMotions(const std::string& gcode, double bed) {
    std::vector<Motion> motions;
    Motion motion;
    std::istringstream lines(gcode);
    for (std::string line; std::getline(lines, line);) {
        if (line.starts_with(";TYPE:")) {
            motion.type = line.substr(6);
        } else if (line.starts_with("M106") || line == "M107") {
            motion.fan = line == "M107" ? 0 : std::stoi(line.substr(6));
        } else if (line.starts_with("G0 ") || line.starts_with("G1 ")) {
            const auto word = [&](const char* key, double absent, double origin) {
                const std::size_t at = line.find(key);
                return at == std::string::npos ? absent : std::stod(line.substr(at + 2)) - origin;
            };
            motion.x = word(" X", motion.x, bed / 2);
            motion.y = word(" Y", motion.y, bed / 2);
            motion.z = word(" Z", motion.z, 0);
            motion.filament = word(" E", 0, 0);
            motion.feed = word(" F", motion.feed, 0);
            motions.push_back(motion);
        }
    }
    return motions;
}

std::string findBrokenRule(const std::string& gcode, const VaseSpec& spec, bool countTurns) {
    const std::vector<WallPoint> wall = findWall(readMotions(gcode, spec.bed));
    const auto nearAxis =
        std::ranges::find_if(wall, [](auto& point) { return point.radius < kSmallestRadius; });
    const auto usable = static_cast<std::size_t>(nearAxis - wall.begin());
    if (usable < 3) {
        return "there is no wall";
    }
    for (const std::string& broken :
         {checkUnbroken(wall, spec), checkSteps(wall, usable, spec), checkFlow(wall, usable, spec),
          checkRim(wall, usable, spec)}) {
        if (!broken.empty()) {
            return broken;
        }
    }
    const double turns = wall.back().turn - wall.front().turn;
    if (countTurns && turns > 1.05 * fewestTurns(spec) + 3) {
        return fmt::format("rule 3: {} turns where {} would do", turns, fewestTurns(spec));
    }
    return "";
}

}  // namespace spinneret::test
