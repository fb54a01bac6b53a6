#include "core/slicer/planar/order.h"

namespace spinneret::slice {
namespace {

using polygon::PointPool;

/// Opens a ring at its point that is nearest to `near`.
void openAt(Ring& ring, const Vec2& near) {
    constexpr double kShortestBead = 100;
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
    if (distance(start, ring.front()) >= kShortestBead) {
        ring.insert(ring.begin(),
                    distance(start, ring.back()) < kShortestBead ? ring.back() : rounded(start));
    }
    if (ring.back() != ring.front()) {
        ring.push_back(ring.front());
    }
}

void addStarts(PointPool& pool, const Stroke& stroke, std::size_t item) {
    constexpr std::size_t kStartsOfRing = 8;
    const std::size_t last = stroke.points.size() - 1;
    for (std::size_t index = 0; index <= last;
         index += std::max<std::size_t>(stroke.closed ? last / kStartsOfRing : last, 1)) {
        pool.add(stroke.points[index], item);
    }
}

}  // namespace

void Order::add(Stroke stroke, const Vec2& near, Strokes& ordered) {
    if (stroke.closed) {
        openAt(stroke.points, near);
        stroke.closed = false;
    } else if (distance(near, stroke.points.back()) < distance(near, stroke.points.front())) {
        std::ranges::reverse(stroke.points);
        std::ranges::reverse(stroke.pitches);
    }
    nozzle_ = stroke.points.back();
    ordered.push_back(std::move(stroke));
}

void Order::addAsGiven(const Strokes& strokes, Strokes& ordered) {
    for (const Stroke& stroke : strokes) {
        add(stroke, nozzle_, ordered);
    }
}

Order::Work Order::prepare(const Piece& piece) {
    Work work{&piece,
              {},
              std::vector<bool>(piece.walls.size()),
              std::vector<std::size_t>(piece.walls.size())};
    for (const Wall& wall : piece.walls) {
        if (wall.depth == 0) {
            work.seams.push_back(seams_.choose(wall.stroke.points, nozzle_));
        }
        for (const std::size_t inner : wall.inner) {
            ++work.waiting[inner];
        }
    }
    return work;
}

/// With those beside it, so that the nozzle need not come back for them.
void Order::addWall(Work& work, std::size_t wall, const Vec2& seam, Strokes& ordered) {
    const Wall& own = work.piece->walls[wall];
    work.done[wall] = true;
    if (outerFirst_) {
        add(own.stroke, seam, ordered);
    }
    for (const std::size_t inner : own.inner) {
        if (!work.done[inner] && (--work.waiting[inner] == 0 || !outerFirst_)) {
            addWall(work, inner, seam, ordered);
        }
    }
    if (!outerFirst_) {
        add(own.stroke, seam, ordered);
    }
}

void Order::addWalls(Work& work, Strokes& ordered) {
    const std::vector<Wall>& walls = work.piece->walls;
    PointPool pool;
    for (std::size_t wall = 0; wall < work.seams.size(); ++wall) {
        pool.add(work.seams[wall], wall);
    }
    while (const auto next = pool.nearest(nozzle_)) {
        pool.remove(next->item);
        addWall(work, next->item,
                seams_.followsNozzle() ? seams_.choose(walls[next->item].stroke.points, nozzle_)
                                       : next->point,
                ordered);
    }
    for (std::size_t wall = 0; wall < walls.size(); ++wall) {
        if (!work.done[wall]) {
            addWall(work, wall, nozzle_, ordered);
        }
    }
}

void Order::addFills(const Strokes& fills, Strokes& ordered) {
    PointPool pool;
    for (std::size_t fill = 0; fill < fills.size(); ++fill) {
        addStarts(pool, fills[fill], fill);
    }
    while (const auto next = pool.nearest(nozzle_)) {
        pool.remove(next->item);
        add(fills[next->item], nozzle_, ordered);
    }
}

void Order::addPieces(const std::vector<const Piece*>& pieces, Strokes& ordered) {
    std::vector<Work> works;
    PointPool pool;
    for (const Piece* piece : pieces) {
        Work work = prepare(*piece);
        for (const Vec2& seam : work.seams) {
            pool.add(seam, works.size());
        }
        for (std::size_t fill = 0; fill < piece->fills.size() && work.seams.empty(); ++fill) {
            addStarts(pool, piece->fills[fill], works.size());
        }
        works.push_back(std::move(work));
    }
    while (const auto next = pool.nearest(nozzle_)) {
        pool.remove(next->item);
        addWalls(works[next->item], ordered);
        addFills(works[next->item].piece->fills, ordered);
    }
}

}  // namespace spinneret::slice
