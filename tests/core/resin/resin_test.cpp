#include <numeric>
#include <random>

#include "core/resin/cups.h"
#include "core/resin/flow_resistance.h"
#include "core/resin/simd/rows.h"
#include "core/slicer/planar/raster.h"
#include "tests/support/checks.h"

using namespace spinneret;
using resin::Method;

namespace {

/// Layers of grey pixels, row after row.
struct Pile {
    int width = 0;
    int height = 0;
    std::vector<std::vector<std::uint8_t>> layers;

    void add(const std::function<bool(int x, int y)>& isCured) {
        auto& layer = layers.emplace_back();
        for (int pixel = 0; pixel < width * height; ++pixel) {
            layer.push_back(isCured(pixel % width, pixel / width) ? 128 : 127);
        }
    }

    bool isEmpty(int layer, int pixel) const {
        return layer >= 0 &&
               layers[static_cast<std::size_t>(layer)][static_cast<std::size_t>(pixel)] < 128;
    }
};

/// The model word for word, over all voxels up to the layer, until nothing changes.
class SlowModel {
public:
    SlowModel(const Pile& pile, int exposed, int channel)
        : pile_(pile),
          area_(pile.width * pile.height),
          exposed_(exposed),
          channel_(channel),
          costs_(static_cast<std::size_t>(area_ * (exposed + 1)), kNoWay) {}

    std::uint64_t resistance() {
        for (bool changed = true; std::exchange(changed, false);) {
            for (int voxel = 0; voxel < std::ssize(costs_); ++voxel) {
                const std::uint64_t cost = cheapestFrom(voxel / area_, voxel % area_);
                changed = std::exchange(at(voxel), cost) != cost || changed;
            }
        }
        return std::accumulate(costs_.end() - area_, costs_.end(), std::uint64_t{0});
    }

private:
    static constexpr std::uint64_t kNoWay = 1ULL << 40U;

    std::uint64_t& at(int voxel) {
        return costs_[static_cast<std::size_t>(voxel)];
    }

    std::uint64_t cheapestFrom(int layer, int pixel) {
        if (layer < exposed_ && !pile_.isEmpty(layer, pixel)) {
            return kNoWay;
        }
        int run = 0;
        while (pile_.isEmpty(layer - 1 - run, pixel)) {
            ++run;
        }
        const int voxel = layer * area_ + pixel;
        const int x = pixel % pile_.width;
        const std::uint64_t beside =
            std::min({x > 0 ? at(voxel - 1) : 0, x + 1 < pile_.width ? at(voxel + 1) : 0,
                      pixel >= pile_.width ? at(voxel - pile_.width) : 0,
                      pixel + pile_.width < area_ ? at(voxel + pile_.width) : 0});
        return std::min(run > 0 ? at(voxel - area_) : kNoWay,
                        beside + static_cast<std::uint64_t>(std::max(channel_ - run, 0)));
    }

    const Pile& pile_;
    int area_;
    int exposed_;
    int channel_;
    std::vector<std::uint64_t> costs_;
};

std::vector<std::uint64_t> resistancesOf(const Pile& pile, int channel,
                                         Method method = Method::Relax,
                                         resin::CupFinder* cups = nullptr) {
    const auto width = static_cast<std::uint32_t>(pile.width);
    const auto height = static_cast<std::uint32_t>(pile.height);
    const auto flow = resin::Flow::make(width, height, static_cast<std::uint32_t>(channel), method);
    std::vector<std::uint64_t> resistances;
    resin::Mask mask(width, height);
    for (const std::vector<std::uint8_t>& layer : pile.layers) {
        for (std::size_t y = 0; y < height; ++y) {
            resin::markCured(std::span(layer).subspan(y * width, width), mask.row(y));
        }
        resistances.push_back(flow->expose(mask, nullptr));
        if (cups != nullptr) {
            cups->add(flow->sealed());
        }
    }
    return resistances;
}

void checkAgainstSlowModel(const Pile& pile, int channel) {
    std::vector<std::uint64_t> wanted(pile.layers.size());
    std::ranges::generate(wanted, [&, layer = 0]() mutable {
        return SlowModel(pile, layer++, channel).resistance();
    });
    CHECK(resistancesOf(pile, channel, Method::Relax) == wanted);
    CHECK(resistancesOf(pile, channel, Method::Dijkstra) == wanted);
}

/// Walls of a few rectangles, which come and go, with some specks.
Pile drawPile(std::mt19937& random, int width, int height, int layers) {
    const auto below = [&](int limit) {
        return static_cast<int>(random() % static_cast<unsigned>(limit));
    };
    Pile pile{width, height};
    std::vector<std::array<int, 5>> frames(4);
    const int specks = below(3) * 25;
    while (std::ssize(pile.layers) < layers) {
        for (auto& frame : frames) {
            frame = frame[2] == 0 || below(4) == 0
                        ? std::array{below(width), below(height), 1 + below(12), 1 + below(12),
                                     1 + below(5)}
                        : frame;
        }
        pile.add([&](int x, int y) {
            return below(100) < specks || std::ranges::any_of(frames, [&](const auto& frame) {
                       const int depth = std::min(frame[2] - std::abs(x - frame[0]),
                                                  frame[3] - std::abs(y - frame[1]));
                       return depth >= 0 && depth < frame[4];
                   });
        });
    }
    return pile;
}

/// Rings round the middle, each open at one side or the other.
bool isInMaze(int x, int y, int side) {
    const int ring = std::min({x, y, side - 1 - x, side - 1 - y});
    return ring % 2 == 1 && (y != side / 2 || (x < side / 2) == (ring % 4 == 1));
}

}  // namespace

TEST_CASE("the worked example of the rest model") {
    Pile pile{5, 5};
    while (pile.layers.size() < 4) {
        pile.add([](int x, int y) { return std::abs(x - 2) < 2 && std::abs(y - 2) < 2; });
    }
    CHECK(resistancesOf(pile, 2) == std::vector<std::uint64_t>{70, 45, 20, 20});
}

TEST_CASE("both methods equal the slow model on random stacks") {
    std::mt19937 random(4);
    for (int trial = 0; trial < 60; ++trial) {
        INFO("trial ", trial);
        checkAgainstSlowModel(drawPile(random, 1 + trial * 7 % 23, 1 + trial * 5 % 19, 9),
                              1 + trial % 4);
    }
    // Over several tiles, with and without specks between the parts.
    for (const auto& [width, height] :
         {std::pair(200, 12), std::pair(12, 130), std::pair(64, 33), std::pair(130, 70)}) {
        checkAgainstSlowModel(drawPile(random, width, height, 6), 2);
    }
}

TEST_CASE("a winding channel is followed to its end") {
    Pile pile{21, 21};
    while (pile.layers.size() < 6) {
        pile.add([](int x, int y) { return isInMaze(x, y, 21); });
    }
    checkAgainstSlowModel(pile, 3);
}

TEST_CASE("the methods agree where threads share a layer, and costs pass 16 bits") {
    Pile pile{1500, 1400};
    while (pile.layers.size() < 3) {
        pile.add([](int x, int y) { return isInMaze(x / 50, y / 50, 27); });
    }
    for (const int channel : {2, 255}) {
        const std::vector<std::uint64_t> relaxed = resistancesOf(pile, channel, Method::Relax);
        CHECK(relaxed == resistancesOf(pile, channel, Method::Dijkstra));
        std::uint64_t plate = 0;
        for (std::uint64_t inset = 0; inset < 1400; inset += 2) {
            plate += (1500 - inset) * (1400 - inset);
        }
        CHECK(relaxed.front() == plate * static_cast<std::uint64_t>(channel));
    }
}

TEST_CASE("a maze is no cup, however dear its way out") {
    Pile pile{210, 210};
    while (pile.layers.size() < 4) {
        pile.add([](int x, int y) { return isInMaze(x / 2, y / 2, 105); });
    }
    for (const Method method : {Method::Relax, Method::Dijkstra}) {
        resin::CupFinder cups;
        resistancesOf(pile, 200, method, &cups);
        CHECK(cups.finish().empty());
    }
}

TEST_CASE("one disc resists several times more than its area in a hundred") {
    const double radius = 300 * std::sqrt(0.3 / std::numbers::pi);
    Pile one{300, 300};
    Pile many{300, 300};
    while (one.layers.size() < 8) {
        one.add([&](int x, int y) { return std::hypot(x - 149.5, y - 149.5) < radius; });
        many.add(
            [&](int x, int y) { return std::hypot(x % 30 - 14.5, y % 30 - 14.5) < radius / 10; });
    }
    CHECK(resistancesOf(one, 5).back() > 8 * resistancesOf(many, 5).back());
}

TEST_CASE("a sealed cup resists and is found, and a vent relieves it") {
    Pile sealed{150, 50};
    Pile vented{150, 50};
    for (int layer = 0; layer < 30; ++layer) {
        const auto isWall = [&](int x, int y) {
            const int fromMiddle = std::max(std::abs(x - 64), std::abs(y - 25));
            return fromMiddle <= 20 && (layer < 3 || fromMiddle > 17);
        };
        sealed.add(isWall);
        vented.add([&](int x, int y) {
            return isWall(x, y) && (layer < 12 || layer > 20 || x < 64 || y != 25);
        });
    }
    resin::CupFinder inSealed;
    resin::CupFinder inVented;
    const auto withoutVent = resistancesOf(sealed, 5, Method::Relax, &inSealed);
    const auto withVent = resistancesOf(vented, 5, Method::Relax, &inVented);
    CHECK(withVent[12] == withoutVent[12]);
    CHECK(withoutVent.back() > 5 * withVent.back());
    const std::vector<resin::Cup> cups = inSealed.finish();
    REQUIRE(cups.size() == 1);
    CHECK((cups[0].firstLayer == 3 && cups[0].lastLayer == 29 && cups[0].voxels == 35UL * 35 * 27 &&
           cups[0].x == 64));
    CHECK(inVented.finish().at(0).lastLayer == 11);
}

TEST_CASE("pixels are as grey as they are covered, however many shells wind round them") {
    const polygon::Ring square = polygon::Bounds{{150, 100}, {425, 350}}.ring();
    std::vector<std::vector<std::uint8_t>> rows;
    slicer::drawRows({square, square}, {{0, 0}, 100, 6, 5},
                     [&](std::uint32_t, std::span<const std::uint8_t> row) {
                         rows.emplace_back(row.begin(), row.end());
                     });
    CHECK(rows == decltype(rows){{0, 0, 0, 0, 0, 0},
                                 {0, 128, 255, 255, 64, 0},
                                 {0, 128, 255, 255, 64, 0},
                                 {0, 64, 128, 128, 32, 0},
                                 {0, 0, 0, 0, 0, 0}});

    polygon::Ring hole = polygon::Bounds{{2010, 2020}, {4030, 5040}}.ring();
    std::ranges::reverse(hole);
    const polygon::Polygons frame{polygon::Bounds{{-1234, 17}, {7777, 8003}}.ring(), hole};
    const polygon::Polygons traced = slicer::tracePixels(frame, 50);
    CHECK(traced.size() == 2);
    CHECK(polygon::areaOf(traced) == doctest::Approx(polygon::areaOf(frame)).epsilon(0.005));
}
