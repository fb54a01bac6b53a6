#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "core/geometry/vec3.h"

namespace spinneret::render {

/// A depth buffer on which round beads are drawn. Points are in pixels: x to the right, y down,
/// and z toward the eye.
class Canvas {
public:
    static constexpr float kNothing = -std::numeric_limits<float>::max();

    /// How the nearest bead looks at one pixel.
    struct Surface {
        std::uint8_t paint = 0;
        /// From 0 to 255.
        std::uint8_t light = 0;
    };

    Canvas(int width, int height);

    /// A cylinder with a ball at each end. `paint` is the caller's to choose. It is quicker to draw
    /// the nearer beads first.
    void drawExtrusion(const Vec3& from, const Vec3& to, double radius, std::uint8_t paint);

    /// kNothing where no bead is, and off the canvas.
    float depthAt(int x, int y) const {
        const bool inside = x >= 0 && x < width_ && y >= 0 && y < height_;
        return inside ? depths_[indexOf(x, y)] : kNothing;
    }

    Surface surfaceAt(int x, int y) const {
        return surfaces_[indexOf(x, y)];
    }

private:
    std::size_t indexOf(int x, int y) const {
        return static_cast<std::size_t>(y) * static_cast<std::size_t>(width_) +
               static_cast<std::size_t>(x);
    }

    bool isHidden(const Vec3& from, const Vec3& to, double radius) const;
    void drawBall(const Vec3& centre, double radius, std::uint8_t paint);
    void drawCylinder(const Vec3& from, const Vec3& to, double radius, std::uint8_t paint);
    void plot(int x, int y, double depth, double facing, std::uint8_t paint);

    int width_;
    int height_;
    std::vector<float> depths_;
    std::vector<Surface> surfaces_;
    /// Where the last bead ended, which has its ball already.
    Vec3 lastEnd_{-1e30, 0, 0};
};

}  // namespace spinneret::render
