#pragma once

#include <doctest/doctest.h>

#include <algorithm>

#include "core/geometry/polygon/polygons.h"

namespace spinneret::test {

/// Its corners are given in mm.
inline polygon::Ring rectangleRing(double left, double front, double right, double back) {
    using polygon::kPerMm;
    return polygon::Bounds{{left * kPerMm, front * kPerMm}, {right * kPerMm, back * kPerMm}}.ring();
}

/// Round the origin.
inline polygon::Ring squareRing(double side) {
    return rectangleRing(-side / 2, -side / 2, side / 2, side / 2);
}

/// A square with a square hole.
inline polygon::Polygons squareFrame(double side, double holeSide) {
    polygon::Ring hole = squareRing(holeSide);
    std::ranges::reverse(hole);
    return {squareRing(side), hole};
}

inline double squareMm(const auto& shape) {
    return polygon::areaOf(shape) / polygon::kPerSquareMm;
}

inline doctest::Approx about(double value, double share = 1e-6) {
    return doctest::Approx(value).epsilon(share).scale(1e-3);
}

}  // namespace spinneret::test
