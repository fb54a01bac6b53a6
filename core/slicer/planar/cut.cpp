#include "core/slicer/planar/cut.h"

#include "core/base/parallel.h"
#include "core/slicer/planar/stitch.h"

namespace spinneret::slicer {
namespace {

/// Layers are cut in bands, so that only a few of them are held as loose segments.
constexpr std::size_t kMostBands = 32;
/// Vertices lie on whole micrometres. With this, none lies in a cutting plane.
constexpr double kAboveVertices = 0.0002;

/// Bodies that touch leave cracks, which close up to twice this wide.
constexpr double kHalfCrack = 20;

/// An edge of the mesh: its lower vertex, then its upper one.
using EdgeKey = std::uint64_t;

struct Segment {
    EdgeKey from = 0;
    EdgeKey to = 0;
};

Segment segmentOf(const mesh::Mesh& mesh, const mesh::Triangle& triangle, double z) {
    Segment segment;
    std::uint32_t from = triangle[2];
    for (const std::uint32_t to : triangle) {
        const bool endsAbove = mesh.vertices[to].z > z;
        if (endsAbove && mesh.vertices[from].z <= z) {
            segment.to = EdgeKey{from} << 32U | to;
        } else if (!endsAbove && mesh.vertices[from].z > z) {
            segment.from = EdgeKey{to} << 32U | from;
        }
        from = to;
    }
    return segment;
}

/// `x`, less the whole periods between it and `other`.
double nearestTo(double other, double x, double period) {
    return period > 0 ? x - period * std::round((x - other) / period) : x;
}

Point pointOn(const mesh::Mesh& mesh, EdgeKey edge, double z, double period) {
    const Vec3& low = mesh.vertices[edge >> 32U];
    Vec3 high = mesh.vertices[static_cast<std::uint32_t>(edge)];
    high.x = nearestTo(low.x, high.x, period);
    const Vec3 point = low + (high - low) * ((z - low.z) / (high.z - low.z));
    return polygon::rounded({point.x * kPerMm, point.y * kPerMm});
}

/// Segments are joined by the edges that they share, so rounding cannot break a ring.
void joinSegments(const mesh::Mesh& mesh, std::vector<Segment>& segments, double z,
                  const Cutting& how, Section& section) {
    const double period = how.period;
    std::ranges::sort(segments, {},
                      [](const Segment& segment) { return std::pair(segment.from, segment.to); });
    std::vector<bool> used(segments.size());
    const auto findUnused = [&](EdgeKey from) {
        auto index = static_cast<std::size_t>(
            std::ranges::lower_bound(segments, from, {}, &Segment::from) - segments.begin());
        while (index < segments.size() && segments[index].from == from && used[index]) {
            ++index;
        }
        return index < segments.size() && segments[index].from == from ? index : segments.size();
    };
    Polygons rings;
    std::vector<Line> open;
    for (std::size_t first = 0; first < segments.size(); ++first) {
        if (used[first]) {
            continue;
        }
        Line chain{pointOn(mesh, segments[first].from, z, period)};
        bool closed = false;
        for (std::size_t index = first; index < segments.size() && !closed;
             index = findUnused(segments[index].to)) {
            used[index] = true;
            Point point = pointOn(mesh, segments[index].to, z, period);
            point.x =
                static_cast<std::int32_t>(nearestTo(chain.back().x, point.x, period * kPerMm));
            chain.push_back(point);
            closed = segments[index].to == segments[first].from;
        }
        const bool winds = closed && chain.back() != chain.front();
        Polygons& ended = winds ? section.winding : rings;
        (closed ? ended : open).push_back(std::move(chain));
    }
    append(section.unclosed, stitch(std::move(open), rings));
    append(section.rings, thinned(std::move(rings), how.tolerance));
}

}  // namespace

Polygons solidOf(const Polygons& rings) {
    Polygons solid = unite(rings);
    if (std::ranges::count_if(rings, [](const Ring& ring) { return areaOf(ring) > 0; }) < 2) {
        return solid;
    }
    return thinned(offset(offset(solid, kHalfCrack), -kHalfCrack), 2);
}

void cutMesh(const mesh::Mesh& mesh, const std::vector<Slab>& slabs, std::vector<Section>& sections,
             const Cutting& how) {
    std::vector<double> planes(slabs.size());
    std::ranges::transform(slabs, planes.begin(),
                           [](const Slab& slab) { return slab.middle() + kAboveVertices; });
    std::vector<std::uint32_t> planesBelow(mesh.vertices.size());
    std::ranges::transform(mesh.vertices, planesBelow.begin(), [&](const Vec3& vertex) {
        return static_cast<std::uint32_t>(std::ranges::lower_bound(planes, vertex.z) -
                                          planes.begin());
    });
    const auto planesThrough = [&](const mesh::Triangle& triangle) {
        return std::minmax(
            {planesBelow[triangle[0]], planesBelow[triangle[1]], planesBelow[triangle[2]]});
    };

    const std::size_t bandSize = planes.size() / kMostBands + 1;
    std::vector<std::vector<std::uint32_t>> bands((planes.size() + bandSize - 1) / bandSize);
    for (std::uint32_t index = 0; index < mesh.triangles.size(); ++index) {
        const auto [first, end] = planesThrough(mesh.triangles[index]);
        for (std::size_t band = first / bandSize; first < end && band * bandSize < end; ++band) {
            bands[band].push_back(index);
        }
    }
    forEachInParallel(bands.size(), [&](std::size_t band) {
        const std::size_t lowest = band * bandSize;
        std::vector<std::vector<Segment>> segments(std::min(bandSize, planes.size() - lowest));
        for (const std::uint32_t index : bands[band]) {
            const auto [first, end] = planesThrough(mesh.triangles[index]);
            for (std::size_t plane = std::max<std::size_t>(first, lowest);
                 plane < std::min<std::size_t>(end, lowest + bandSize); ++plane) {
                segments[plane - lowest].push_back(
                    segmentOf(mesh, mesh.triangles[index], planes[plane]));
            }
        }
        for (std::size_t plane = 0; plane < segments.size(); ++plane) {
            joinSegments(mesh, segments[plane], planes[lowest + plane], how,
                         sections[lowest + plane]);
        }
    });
}

}  // namespace spinneret::slicer
