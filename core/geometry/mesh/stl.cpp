#include "core/geometry/mesh/stl.h"

#include <fmt/core.h>

#include <bit>
#include <cstdint>

#include "core/base/error.h"
#include "core/base/limits.h"

namespace spinneret::mesh {
namespace {

constexpr std::size_t kHeaderBytes = 80;

void putWord(std::string& bytes, std::uint32_t word) {
    for (unsigned shift = 0; shift < 32; shift += 8) {
        bytes += static_cast<char>(word >> shift);
    }
}

void putPoint(std::string& bytes, const Vec3& point) {
    for (const auto coordinate : kCoordinates) {
        // Adding 0 turns -0 into 0, so that equal corners have equal bytes.
        putWord(bytes, std::bit_cast<std::uint32_t>(static_cast<float>(point.*coordinate) + 0.0F));
    }
}

bool isTriangle(const Vec3& a, const Vec3& b, const Vec3& c) {
    return a != b && b != c && c != a;
}

Vec3 normalOf(const Vec3& u, const Vec3& v) {
    const Vec3 normal = cross(u, v);
    const double length = distance({}, normal);
    return length > 0 ? normal * (1 / length) : normal;
}

}  // namespace

void writeStl(const std::function<void(const TriangleSink&)>& triangles, ByteSink& sink) {
    std::uint32_t count = 0;
    triangles([&](const Vec3& a, const Vec3& b, const Vec3& c) {
        if (isTriangle(a, b, c) && ++count > limits::kTriangles) {
            throw LimitError(
                fmt::format("The model has more triangles than the limit of {} million.",
                            limits::kTriangles / 1'000'000));
        }
    });
    BufferedSink buffered(sink);
    std::string bytes = "Made by Spinneret, in mm";
    bytes.resize(kHeaderBytes, ' ');
    putWord(bytes, count);
    buffered.write(bytes);
    triangles([&](const Vec3& a, const Vec3& b, const Vec3& c) {
        if (isTriangle(a, b, c)) {
            bytes.clear();
            for (const Vec3& point : {normalOf(b - a, c - a), a, b, c}) {
                putPoint(bytes, point);
            }
            bytes.append(2, '\0');
            buffered.write(bytes);
        }
    });
    buffered.flush();
}

void writeStl(const Mesh& mesh, ByteSink& sink) {
    const auto addAll = [&](const TriangleSink& triangles) {
        for (const auto& [a, b, c] : mesh.triangles) {
            triangles(mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]);
        }
    };
    writeStl(addAll, sink);
}

}  // namespace spinneret::mesh
