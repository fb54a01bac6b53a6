#pragma once

#include <cstdint>
#include <vector>

namespace spinneret::motion {

/// When the printer takes each line of a job, in seconds from the start. Its size is the same for
/// any job: it keeps at most kMostPoints lines, and those between are interpolated.
class Timeline {
public:
    static constexpr std::size_t kMostPoints = 800;

    struct Point {
        std::uint64_t line = 0;
        double seconds = 0;

        bool operator==(const Point&) const = default;
    };

    Timeline() = default;
    explicit Timeline(std::vector<Point> points) : points_(std::move(points)) {}

    /// Neither the line nor the time may go back.
    void add(const Point& point);

    double secondsAt(std::uint64_t line) const;

    /// The last stands one line past the end of the file, where the last move has ended.
    const std::vector<Point>& points() const {
        return points_;
    }

private:
    void append(const Point& point);

    std::vector<Point> points_;
    /// Points lie this many seconds apart at most, unless one line takes longer.
    double spacing_ = 0.01;
};

}  // namespace spinneret::motion
