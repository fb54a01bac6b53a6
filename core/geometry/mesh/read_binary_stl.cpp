#include <fmt/core.h>

#include <bit>

#include "core/geometry/mesh/formats.h"

namespace spinneret::mesh {
namespace {

constexpr std::size_t kStlHeadBytes = 84;
constexpr std::size_t kStlTriangleBytes = 50;
constexpr std::size_t kStlBatch = 1024;

std::uint32_t wordAt(std::string_view bytes, std::size_t offset) {
    const auto byte = [&](unsigned index) {
        return std::uint32_t{static_cast<unsigned char>(bytes[offset + index])} << (8 * index);
    };
    return byte(0) | byte(1) | byte(2) | byte(3);
}

Vec3 pointAt(std::string_view bytes, std::size_t offset) {
    return {std::bit_cast<float>(wordAt(bytes, offset)),
            std::bit_cast<float>(wordAt(bytes, offset + 4)),
            std::bit_cast<float>(wordAt(bytes, offset + 8))};
}

void requireCount(std::uint32_t stated, std::uint64_t present) {
    if (stated != present) {
        throw InputError(
            fmt::format("as a binary STL it counts {} triangles, and holds {}. It is cut off, its "
                        "count is false, or it is no model. Export or copy it again.",
                        stated, present));
    }
}

}  // namespace

bool fitsBinaryStl(std::string_view head, std::uint64_t size) {
    return head.size() >= kStlHeadBytes &&
           size ==
               kStlHeadBytes + std::uint64_t{wordAt(head, kStlHeadBytes - 4)} * kStlTriangleBytes;
}

void readBinaryStl(ByteSource& source, std::optional<std::uint64_t> size, Builder& builder) {
    const std::string head = readUpTo(source, kStlHeadBytes);
    if (head.size() < kStlHeadBytes) {
        throw InputError("it is cut off within its header, or it is no model.");
    }
    const std::uint32_t stated = wordAt(head, kStlHeadBytes - 4);
    if (size) {
        requireCount(stated, (*size - kStlHeadBytes) / kStlTriangleBytes);
    }
    requireFewTriangles(stated);
    std::uint64_t present = 0;
    for (bool more = true; more;) {
        const std::string batch = readUpTo(source, kStlBatch * kStlTriangleBytes);
        more = batch.size() == kStlBatch * kStlTriangleBytes;
        for (std::size_t at = 0; at + kStlTriangleBytes <= batch.size(); at += kStlTriangleBytes) {
            builder.add(pointAt(batch, at + 12), pointAt(batch, at + 24), pointAt(batch, at + 36));
            ++present;
        }
    }
    requireCount(stated, present);
}

}  // namespace spinneret::mesh
