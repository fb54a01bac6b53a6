#include "core/slicer/planar/path_order.h"

namespace spinneret::slicer {
namespace {

using polygon::PointPool;

/// Opens a ring at its point that is nearest to `near`.
void openAt(Ring& ring, const Vec2& near) {
    constexpr double kShortestExtrusion = 100;
    std::size_t next = 0;
    Vec2 start = ring.front();
    for (std::size_t index = 0; index < ring.size(); ++index) {
        const Vec2 on =
            nearestOnSegment(near, ring[(index + ring.size() - 1) % ring.size()], ring[index]);
        if (dot(on - near, on - near) < dot(start - near, start - near)) {
            start = on;
            next = index;
        }
    }
    std::ranges::rotate(ring, ring.begin() + static_cast<std::ptrdiff_t>(next));
    if (distance(start, ring.front()) >= kShortestExtrusion) {
        ring.insert(ring.begin(), distance(start, ring.back()) < kShortestExtrusion
                                      ? ring.back()
                                      : rounded(start));
    }
    if (ring.back() != ring.front()) {
        ring.push_back(ring.front());
    }
}

void addStarts(PointPool& pool, const ExtrusionLine& extrusionLine, std::size_t item) {
    constexpr std::size_t kStartsOfRing = 8;
    const std::size_t last = extrusionLine.points.size() - 1;
    for (std::size_t index = 0; index <= last;
         index += std::max<std::size_t>(extrusionLine.closed ? last / kStartsOfRing : last, 1)) {
        pool.add(extrusionLine.points[index], item);
    }
}

}  // namespace

void PathOrder::add(ExtrusionLine extrusionLine, const Vec2& near, ExtrusionLines& ordered) {
    if (extrusionLine.closed) {
        openAt(extrusionLine.points, near);
        extrusionLine.closed = false;
    } else if (distance(near, extrusionLine.points.back()) <
               distance(near, extrusionLine.points.front())) {
        std::ranges::reverse(extrusionLine.points);
        std::ranges::reverse(extrusionLine.pitches);
    }
    nozzle_ = extrusionLine.points.back();
    ordered.push_back(std::move(extrusionLine));
}

void PathOrder::addAsGiven(const ExtrusionLines& extrusionLines, ExtrusionLines& ordered) {
    for (const ExtrusionLine& extrusionLine : extrusionLines) {
        add(extrusionLine, nozzle_, ordered);
    }
}

PathOrder::Work PathOrder::prepare(const LayerPart& layerPart) {
    Work work{&layerPart,
              {},
              std::vector<bool>(layerPart.perimeters.size()),
              std::vector<std::size_t>(layerPart.perimeters.size())};
    for (const PerimeterLoop& perimeter : layerPart.perimeters) {
        if (perimeter.depth == 0) {
            work.seams.push_back(seams_.choose(perimeter.extrusionLine.points, nozzle_));
        }
        for (const std::size_t inner : perimeter.inner) {
            ++work.waiting[inner];
        }
    }
    return work;
}

/// With those beside it, so that the nozzle need not come back for them.
void PathOrder::addPerimeter(Work& work, std::size_t perimeter, const Vec2& seam,
                             ExtrusionLines& ordered) {
    const PerimeterLoop& own = work.layerPart->perimeters[perimeter];
    work.done[perimeter] = true;
    if (outerFirst_) {
        add(own.extrusionLine, seam, ordered);
    }
    for (const std::size_t inner : own.inner) {
        if (!work.done[inner] && (--work.waiting[inner] == 0 || !outerFirst_)) {
            addPerimeter(work, inner, seam, ordered);
        }
    }
    if (!outerFirst_) {
        add(own.extrusionLine, seam, ordered);
    }
}

void PathOrder::addPerimeters(Work& work, ExtrusionLines& ordered) {
    const std::vector<PerimeterLoop>& perimeters = work.layerPart->perimeters;
    PointPool pool;
    for (std::size_t perimeter = 0; perimeter < work.seams.size(); ++perimeter) {
        pool.add(work.seams[perimeter], perimeter);
    }
    while (const auto next = pool.nearest(nozzle_)) {
        pool.remove(next->item);
        addPerimeter(work, next->item,
                     seams_.followsNozzle()
                         ? seams_.choose(perimeters[next->item].extrusionLine.points, nozzle_)
                         : next->point,
                     ordered);
    }
    for (std::size_t perimeter = 0; perimeter < perimeters.size(); ++perimeter) {
        if (!work.done[perimeter]) {
            addPerimeter(work, perimeter, nozzle_, ordered);
        }
    }
}

void PathOrder::addFills(const ExtrusionLines& fills, ExtrusionLines& ordered) {
    PointPool pool;
    for (std::size_t fill = 0; fill < fills.size(); ++fill) {
        addStarts(pool, fills[fill], fill);
    }
    while (const auto next = pool.nearest(nozzle_)) {
        pool.remove(next->item);
        add(fills[next->item], nozzle_, ordered);
    }
}

void PathOrder::addLayerParts(const std::vector<const LayerPart*>& layerParts,
                              ExtrusionLines& ordered) {
    std::vector<Work> works;
    PointPool pool;
    for (const LayerPart* layerPart : layerParts) {
        Work work = prepare(*layerPart);
        for (const Vec2& seam : work.seams) {
            pool.add(seam, works.size());
        }
        for (std::size_t fill = 0; fill < layerPart->fills.size() && work.seams.empty(); ++fill) {
            addStarts(pool, layerPart->fills[fill], works.size());
        }
        works.push_back(std::move(work));
    }
    while (const auto next = pool.nearest(nozzle_)) {
        pool.remove(next->item);
        addPerimeters(works[next->item], ordered);
        addFills(works[next->item].layerPart->fills, ordered);
    }
}

}  // namespace spinneret::slicer
