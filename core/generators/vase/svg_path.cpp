#include "core/generators/vase/svg_path.h"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <utility>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/text/strings.h"

namespace spinneret::vase {
namespace {

constexpr double kMostChordsOfCurve = 500;
constexpr double kLargestNumber = 1e9;

class PathReader {
public:
    PathReader(std::string_view data, double longestChord)
        : rest_(data), longestChord_(longestChord) {}

    std::vector<Vec3> read() {
        char command = 0;
        for (skipSvgSeparators(rest_); !rest_.empty(); skipSvgSeparators(rest_)) {
            if (text::isLetter(rest_.front())) {
                command = rest_.front();
                rest_.remove_prefix(1);
            } else if (text::toUpper(command) == 'M') {
                // Further pairs after a move are lines.
                command = command == 'M' ? 'L' : 'l';
            }
            run(command);
        }
        return std::move(points_);
    }

private:
    void run(char command) {
        const char kind = text::toUpper(command);
        if ((kind == 'M') != points_.empty()) {
            throw InputError("the path must be one stroke, which starts with M.");
        }
        const Vec3 here = points_.empty() ? Vec3{} : points_.back();
        origin_ = kind == command ? Vec3{} : here;
        const auto mirrored = [&](std::string_view after) {
            return after.find(lastKind_) == std::string_view::npos ? here : here * 2 - control_;
        };
        if (kind == 'M' || kind == 'L') {
            add(takePoint());
        } else if (kind == 'H') {
            add({origin_.x + takeSvgNumber(rest_), here.y, 0});
        } else if (kind == 'V') {
            add({here.x, origin_.y + takeSvgNumber(rest_), 0});
        } else if (kind == 'C' || kind == 'S') {
            const Vec3 first = kind == 'C' ? takePoint() : mirrored("CS");
            control_ = takePoint();
            addCubic({here, first, control_, takePoint()});
        } else if (kind == 'Q' || kind == 'T') {
            control_ = kind == 'Q' ? takePoint() : mirrored("QT");
            const Vec3 end = takePoint();
            addCubic(
                {here, (here + control_ * 2) * (1.0 / 3), (end + control_ * 2) * (1.0 / 3), end});
        } else if (kind == 'A') {
            addArc(here);
        } else if (kind == 'Z') {
            throw InputError(
                "the path is closed. Draw only the vase's right side, as an open line.");
        } else {
            throw InputError(
                fmt::format("the path has the unknown command {}.", text::quote({&command, 1})));
        }
        lastKind_ = kind;
    }

    Vec3 takePoint() {
        const double x = takeSvgNumber(rest_);
        return origin_ + Vec3{x, takeSvgNumber(rest_), 0};
    }

    /// One digit, since nothing need stand between an arc's flags.
    bool takeFlag() {
        skipSvgSeparators(rest_);
        const bool set = text::consume(rest_, "1");
        if (!set && !text::consume(rest_, "0")) {
            throw InputError("an arc's flag in the path is neither 0 nor 1.");
        }
        return set;
    }

    void add(const Vec3& point) {
        if (points_.size() == limits::kProfilePoints) {
            throw LimitError(fmt::format("the path has more than the limit of {} points.",
                                         limits::kProfilePoints));
        }
        points_.push_back(point);
    }

    template <typename Curve>
    void addCurve(double length, const Vec3& end, Curve pointAt) {
        const double wanted = std::ceil(length / longestChord_);
        const auto chords =
            static_cast<int>(wanted < kMostChordsOfCurve ? wanted : kMostChordsOfCurve);
        for (int chord = 1; chord < chords; ++chord) {
            add(pointAt(static_cast<double>(chord) / chords));
        }
        add(end);
    }

    void addCubic(const std::array<Vec3, 4>& p) {
        const double length = distance(p[0], p[1]) + distance(p[1], p[2]) + distance(p[2], p[3]);
        addCurve(length, p[3], [&](double t) {
            const double u = 1 - t;
            return p[0] * (u * u * u) + p[1] * (3 * u * u * t) + p[2] * (3 * u * t * t) +
                   p[3] * (t * t * t);
        });
    }

    /// The centre is found where the ellipse is a unit circle, with the chord's middle at 0.
    void addArc(const Vec3& from) {
        double radiusX = std::abs(takeSvgNumber(rest_));
        double radiusY = std::abs(takeSvgNumber(rest_));
        const double tilt = takeSvgNumber(rest_) * kFullTurn / 360;
        const bool large = takeFlag();
        const bool positive = takeFlag();
        const Vec3 to = takePoint();
        const Vec3 major{std::cos(tilt), std::sin(tilt), 0};
        const Vec3 minor{-major.y, major.x, 0};
        Vec3 start{dot(from - to, major) / (2 * radiusX), dot(from - to, minor) / (2 * radiusY), 0};
        double reach = distance({}, start);
        if (!std::isnormal(reach)) {
            add(to);
            return;
        }
        if (reach > 1) {
            radiusX *= reach;
            radiusY *= reach;
            start = start * (1 / std::exchange(reach, 1));
        }
        const double side = (large == positive ? -1 : 1) * std::sqrt(1 - reach * reach) / reach;
        const Vec3 centre{side * start.y, -side * start.x, 0};
        const double first = std::atan2(start.y - centre.y, start.x - centre.x);
        const double small = 2 * std::asin(reach);
        const double sweep = (positive ? 1 : -1) * (large ? kFullTurn - small : small);
        addCurve(std::abs(sweep) * std::max(radiusX, radiusY), to, [&](double t) {
            const double angle = first + t * sweep;
            return (from + to) * 0.5 + major * (radiusX * (centre.x + std::cos(angle))) +
                   minor * (radiusY * (centre.y + std::sin(angle)));
        });
    }

    std::string_view rest_;
    double longestChord_;
    std::vector<Vec3> points_;
    /// What the running command's coordinates count from.
    Vec3 origin_;
    Vec3 control_;
    char lastKind_ = 'M';
};

}  // namespace

void skipSvgSeparators(std::string_view& text) {
    text.remove_prefix(std::min(text.find_first_not_of(", \t\r\n"), text.size()));
}

double takeSvgNumber(std::string_view& text) {
    skipSvgSeparators(text);
    text::consume(text, "+");
    double number = 0;
    const auto [end, error] =
        fast_float::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || !std::isfinite(number) || std::abs(number) > kLargestNumber) {
        throw InputError(fmt::format("a number was expected at {}.", text::quote(text)));
    }
    text.remove_prefix(static_cast<std::size_t>(end - text.data()));
    return number;
}

std::vector<Vec3> flattenSvgPath(std::string_view data, double longestChord) {
    return PathReader(data, longestChord).read();
}

}  // namespace spinneret::vase
