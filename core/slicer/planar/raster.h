#pragma once

#include <functional>
#include <span>

#include "core/slicer/planar/scene.h"

/// The engine `raster`: a winding count for each pixel.
namespace spinneret::slicer {

/// Takes a picture's rows in turn. A pixel is from 0 for empty to 255 for full.
using RowSink = std::function<void(std::uint32_t y, std::span<const std::uint8_t> row)>;

/// Along a line, a pixel's cover is exact. Across, it is the mean of so many lines.
inline constexpr int kLinesInPixel = 4;

/// Lengths are in micrometres.
struct PixelGrid {
    /// Of the first pixel of the first row.
    Vec2 corner;
    double pixel = 0;
    std::uint32_t width = 0;
    std::uint32_t height = 0;
};

/// Fills all that the rings wind round, however often and in whichever direction.
void drawRows(const Polygons& rings, const PixelGrid& grid, const RowSink& rows);

/// The outline of that, where pixels are half full. Throws LimitError for too many pixels.
Polygons tracePixels(const Polygons& rings, double pixel);

}  // namespace spinneret::slicer
