#include "core/resin/png.h"

#include <fmt/core.h>
#include <libdeflate.h>
#include <spng.h>

#include <cstdlib>
#include <memory>
#include <numeric>

#include "core/base/error.h"

namespace spinneret::resin {
namespace {

using PngContext = std::unique_ptr<spng_ctx, void (*)(spng_ctx*)>;

void requireSound(int error) {
    if (error != 0 && error != SPNG_EOI) {
        throw InputError(fmt::format("it is damaged, or no PNG ({}). Export or copy it again.",
                                     spng_strerror(error)));
    }
}

PngContext openPng(std::string_view png, spng_ihdr& header) {
    PngContext context(spng_ctx_new(0), spng_ctx_free);
    spng_set_chunk_limits(context.get(), png.size(), png.size());
    requireSound(png.empty() ? SPNG_IO_EOF
                             : spng_set_png_buffer(context.get(), png.data(), png.size()));
    requireSound(spng_get_ihdr(context.get(), &header));
    return context;
}

std::span<const std::uint8_t> toGreys(std::span<std::uint8_t> colours) {
    for (std::size_t pixel = 0; pixel < colours.size() / 4; ++pixel) {
        const std::span<const std::uint8_t> own = colours.subspan(4 * pixel, 4);
        colours[pixel] = static_cast<std::uint8_t>((77 * own[0] + 150 * own[1] + 29 * own[2]) *
                                                   own[3] / (256 * 255));
    }
    return colours.first(colours.size() / 4);
}

bool isPlain(const spng_ihdr& header) {
    return header.color_type == SPNG_COLOR_TYPE_GRAYSCALE && header.bit_depth == 8 &&
           header.interlace_method == 0;
}

/// Empty if a chunk is cut off.
std::string packedPixelsOf(std::string_view png) {
    constexpr std::size_t kRoundChunk = 12;
    std::string packed;
    for (png.remove_prefix(8); png.size() >= kRoundChunk;) {
        std::size_t size = 0;
        for (const char byte : png.substr(0, 4)) {
            size = size << 8U | static_cast<std::uint8_t>(byte);
        }
        if (png.substr(4, 4) == "IEND") {
            return packed;
        }
        packed += png.substr(4, 4) == "IDAT" ? png.substr(8, size) : "";
        png.remove_prefix(std::min(size + kRoundChunk, png.size()));
    }
    return "";
}

/// libdeflate unpacks long runs many times faster than zlib, which libspng uses. Returns false,
/// having given no row, for all that is damaged or not filtered as slicers do it.
bool readPlainRows(std::string_view png, const spng_ihdr& header, const slicer::RowSink& rows) {
    const std::string packed = packedPixelsOf(png);
    const std::size_t stride = header.width + std::size_t{1};
    const std::size_t size = stride * header.height;
    const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> unpacker(
        libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
    // Setting it to 0 first would take as long as the unpacking.
    const auto bytes = std::make_unique_for_overwrite<std::uint8_t[]>(size);  // NOLINT(*-c-arrays)
    bool isUsual =
        unpacker && libdeflate_zlib_decompress(unpacker.get(), packed.data(), packed.size(),
                                               bytes.get(), size, nullptr) == LIBDEFLATE_SUCCESS;
    for (std::size_t y = 0; isUsual && y < header.height; ++y) {
        isUsual = bytes[y * stride] <= SPNG_FILTER_UP;
    }
    for (std::uint32_t y = 0; isUsual && y < header.height; ++y) {
        const std::span<std::uint8_t> row(&bytes[y * stride + 1], header.width);
        if (bytes[y * stride] == SPNG_FILTER_SUB) {
            std::partial_sum(row.begin(), row.end(), row.begin());
        } else if (bytes[y * stride] == SPNG_FILTER_UP && y > 0) {
            std::transform(row.begin(), row.end(), row.data() - stride, row.begin(), std::plus<>());
        }
        rows(y, row);
    }
    return isUsual;
}

}  // namespace

PngFacts readPngFacts(std::string_view png) {
    spng_ihdr header{};
    openPng(png, header);
    return {header.width, header.height, isPlain(header)};
}

void readPngRows(std::string_view png, const slicer::RowSink& rows) {
    spng_ihdr header{};
    const PngContext context = openPng(png, header);
    if (isPlain(header) && readPlainRows(png, header, rows)) {
        return;
    }
    const bool isGrey = header.color_type == SPNG_COLOR_TYPE_GRAYSCALE && header.bit_depth <= 8;
    const int format = isGrey ? SPNG_FMT_G8 : SPNG_FMT_RGBA8;
    const int flags = isGrey ? 0 : SPNG_DECODE_TRNS;
    const std::size_t rowBytes = std::size_t{header.width} * (isGrey ? 1 : 4);
    // An interlaced picture has no row whole until its end.
    const bool atOnce = header.interlace_method != 0;
    std::vector<std::uint8_t> pixels(rowBytes * (atOnce ? header.height : 1));
    requireSound(spng_decode_image(context.get(), pixels.data(), pixels.size(), format,
                                   atOnce ? flags : flags | SPNG_DECODE_PROGRESSIVE));
    for (std::uint32_t y = 0; y < header.height; ++y) {
        const std::span<std::uint8_t> row =
            std::span(pixels).subspan(atOnce ? y * rowBytes : 0, rowBytes);
        requireSound(atOnce ? 0 : spng_decode_row(context.get(), row.data(), row.size()));
        rows(y, isGrey ? row : toGreys(row));
    }
    requireSound(spng_decode_chunks(context.get()));
}

std::string writePng(std::uint32_t width, std::uint32_t height,
                     const std::function<void(const slicer::RowSink&)>& draw,
                     const Palette* palette) {
    // zlib's Z_RLE: masks are runs, and looking for more would only take longer.
    constexpr int kRunsOnly = 3;
    const PngContext context(spng_ctx_new(SPNG_CTX_ENCODER), spng_ctx_free);
    spng_ihdr header{width, height, 8};
    header.color_type = palette != nullptr ? SPNG_COLOR_TYPE_INDEXED : SPNG_COLOR_TYPE_GRAYSCALE;
    spng_set_option(context.get(), SPNG_ENCODE_TO_BUFFER, 1);
    spng_set_option(context.get(), SPNG_IMG_COMPRESSION_STRATEGY, kRunsOnly);
    spng_set_option(context.get(), SPNG_FILTER_CHOICE, SPNG_DISABLE_FILTERING);
    spng_set_ihdr(context.get(), &header);
    if (palette != nullptr) {
        spng_plte colours{256};
        std::ranges::transform(*palette, std::begin(colours.entries), [](const auto& colour) {
            return spng_plte_entry{colour[0], colour[1], colour[2]};
        });
        spng_trns clear{.n_type3_entries = 1};
        spng_set_plte(context.get(), &colours);
        spng_set_trns(context.get(), &clear);
    }
    int error = spng_encode_image(context.get(), nullptr, 0, SPNG_FMT_PNG,
                                  SPNG_ENCODE_PROGRESSIVE | SPNG_ENCODE_FINALIZE);
    draw([&](std::uint32_t, std::span<const std::uint8_t> row) {
        error = error != 0 ? error : spng_encode_row(context.get(), row.data(), row.size());
    });
    std::size_t size = 0;
    const std::unique_ptr<void, void (*)(void*)> png(
        error == SPNG_EOI ? spng_get_png_buffer(context.get(), &size, &error) : nullptr, std::free);
    if (!png) {
        throw std::runtime_error(std::string("cannot make a PNG: ") + spng_strerror(error));
    }
    return {static_cast<const char*>(png.get()), size};
}

}  // namespace spinneret::resin
