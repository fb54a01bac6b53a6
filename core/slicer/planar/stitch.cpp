#include "core/slicer/planar/stitch.h"

#include <utility>

#include "core/geometry/polygon/point_pool.h"

namespace spinneret::slicer {
namespace {

constexpr double kWidestCrack = 50;
constexpr double kWidestSmallHole = 2000;
/// A chain that would have to be turned round must be this many times nearer.
constexpr double kDoubtOfTurning = 4;

class Stitcher {
public:
    Stitcher(std::vector<Line> chains, double reach) : chains_(std::move(chains)), reach_(reach) {
        for (std::size_t index = 0; index < chains_.size(); ++index) {
            heads_.add(chains_[index].front(), index);
            tails_.add(chains_[index].back(), index);
        }
    }

    /// Returns what stays open.
    std::vector<Line> run(Polygons& rings) {
        std::vector<Line> open;
        for (std::size_t index = 0; index < chains_.size(); ++index) {
            if (chains_[index].empty()) {
                continue;
            }
            Line chain = take(index);
            agreement_ = lengthOf(chain);
            bool closed = extend(chain, heads_, tails_);
            std::ranges::reverse(chain);
            closed = closed || extend(chain, tails_, heads_);
            if (agreement_ >= 0) {
                std::ranges::reverse(chain);
            }
            (closed ? rings : open).push_back(std::move(chain));
        }
        return open;
    }

private:
    Line take(std::size_t index) {
        heads_.remove(index);
        tails_.remove(index);
        return std::exchange(chains_[index], {});
    }

    /// Returns whether it has come round to its own start.
    bool extend(Line& chain, const polygon::PointPool& agreeing,
                const polygon::PointPool& opposed) {
        while (true) {
            const double toStart = distance(chain.back(), chain.front());
            const double reach = std::min(reach_, toStart + 1);
            const auto straight = agreeing.nearest(chain.back(), reach);
            const auto turned = opposed.nearest(
                chain.back(),
                (straight ? distance(chain.back(), straight->point) : reach) / kDoubtOfTurning);
            if (!straight && !turned) {
                return toStart <= reach_;
            }
            Line next = take((turned ? turned : straight)->item);
            agreement_ += lengthOf(next) * (turned ? -1 : 1);
            if ((&(turned ? opposed : agreeing)) == &tails_) {
                std::ranges::reverse(next);
            }
            chain.insert(chain.end(), next.begin(), next.end());
        }
    }

    std::vector<Line> chains_;
    double reach_;
    polygon::PointPool heads_;
    polygon::PointPool tails_;
    /// How much more of the chain in hand runs in its first direction than against it.
    double agreement_ = 0;
};

}  // namespace

std::vector<Line> stitch(std::vector<Line> chains, Polygons& rings) {
    std::vector<Line> unclosed = Stitcher(std::move(chains), kWidestCrack).run(rings);
    Stitcher(Stitcher(unclosed, kWidestSmallHole).run(rings), INFINITY).run(rings);
    return unclosed;
}

}  // namespace spinneret::slicer
