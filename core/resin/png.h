#pragma once

#include <array>
#include <span>
#include <string>

#include "core/slicer/planar/raster.h"

/// Layers as PNG, a row at a time. Failures throw InputError, whose message wants a place before
/// it.
namespace spinneret::resin {

struct PngFacts {
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    /// Grey in 8 bits, as printers take it.
    bool isPlain = false;
};

PngFacts readPngFacts(std::string_view png);

/// Colour counts by its brightness, and what is clear is dark.
void readPngRows(std::string_view png, const slicer::RowSink& rows);

using Palette = std::array<std::array<std::uint8_t, 3>, 256>;

/// `draw` gives each row in turn. With a palette, a pixel is a place in it, and 0 is clear.
std::string writePng(std::uint32_t width, std::uint32_t height,
                     const std::function<void(const slicer::RowSink&)>& draw,
                     const Palette* palette = nullptr);

}  // namespace spinneret::resin
