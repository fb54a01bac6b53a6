#include "core/render/image.h"

#include <spng.h>

#include <cstdlib>
#include <memory>
#include <stdexcept>

#define QOI_IMPLEMENTATION
#define QOI_NO_STDIO
#include <qoi.h>

namespace spinneret::render {
namespace {

constexpr std::size_t kChannels = 4;
/// Twice as fast as zlib's default, for a tenth more bytes.
constexpr int kCompressionLevel = 3;

using Context = std::unique_ptr<spng_ctx, void (*)(spng_ctx*)>;
using Allocated = std::unique_ptr<void, void (*)(void*)>;

std::uint32_t bigEndian(std::string_view bytes) {
    std::uint32_t value = 0;
    for (const char byte : bytes) {
        value = value << 8U | static_cast<unsigned char>(byte);
    }
    return value;
}

}  // namespace

std::string encodePng(const Image& image) {
    const Context context(spng_ctx_new(SPNG_CTX_ENCODER), spng_ctx_free);
    spng_ihdr header{image.width, image.height, 8, SPNG_COLOR_TYPE_TRUECOLOR_ALPHA};
    spng_set_option(context.get(), SPNG_ENCODE_TO_BUFFER, 1);
    spng_set_option(context.get(), SPNG_IMG_COMPRESSION_LEVEL, kCompressionLevel);
    spng_set_ihdr(context.get(), &header);
    int error = spng_encode_image(context.get(), image.pixels.data(), image.pixels.size(),
                                  SPNG_FMT_PNG, SPNG_ENCODE_FINALIZE);
    std::size_t size = 0;
    const Allocated png(error == 0 ? spng_get_png_buffer(context.get(), &size, &error) : nullptr,
                        std::free);
    if (!png) {
        throw std::runtime_error(std::string("cannot make a PNG: ") + spng_strerror(error));
    }
    return {static_cast<const char*>(png.get()), size};
}

std::optional<Image> decodePng(std::string_view bytes) {
    const Context context(spng_ctx_new(0), spng_ctx_free);
    spng_set_image_limits(context.get(), kLargestSide, kLargestSide);
    spng_set_chunk_limits(context.get(), bytes.size(), bytes.size());
    spng_set_png_buffer(context.get(), bytes.data(), bytes.size());
    spng_ihdr header{};
    if (spng_get_ihdr(context.get(), &header) != 0) {
        return std::nullopt;
    }
    Image image{header.width, header.height};
    image.pixels.resize(kChannels * header.width * header.height);
    const int error = spng_decode_image(context.get(), image.pixels.data(), image.pixels.size(),
                                        SPNG_FMT_RGBA8, SPNG_DECODE_TRNS);
    return error == 0 ? std::optional(std::move(image)) : std::nullopt;
}

std::optional<Image> decodeQoi(std::string_view bytes) {
    // The library would set aside whatever the header asks for.
    if (bytes.size() < QOI_HEADER_SIZE || bigEndian(bytes.substr(4, 4)) > kLargestSide ||
        bigEndian(bytes.substr(8, 4)) > kLargestSide) {
        return std::nullopt;
    }
    qoi_desc header{};
    const Allocated pixels(
        qoi_decode(bytes.data(), static_cast<int>(bytes.size()), &header, kChannels), std::free);
    if (!pixels) {
        return std::nullopt;
    }
    const auto* first = static_cast<const std::uint8_t*>(pixels.get());
    return Image{
        header.width, header.height, {first, first + kChannels * header.width * header.height}};
}

}  // namespace spinneret::render
