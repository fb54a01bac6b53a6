#include "core/resin/cups.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <tuple>

namespace spinneret::resin {

std::vector<CupFinder::Run> CupFinder::runsOf(const Mask& sealed) {
    std::vector<Run> runs;
    for (std::uint32_t y = 0; y < sealed.height(); ++y) {
        std::uint32_t wordStart = 0;
        for (std::uint64_t word : sealed.row(y)) {
            while (word != 0) {
                const auto offset = static_cast<std::uint32_t>(std::countr_zero(word));
                const auto length = static_cast<std::uint32_t>(std::countr_one(word >> offset));
                if (runs.empty() || runs.back().y != y || runs.back().end != wordStart + offset) {
                    runs.push_back({y, wordStart + offset});
                }
                runs.back().end = wordStart + offset + length;
                // Adding its lowest bit carries through the run, and so clears it.
                word &= word + (std::uint64_t{1} << offset);
            }
            wordStart += kWordPixels;
        }
    }
    return runs;
}

void CupFinder::add(const Mask& sealed) {
    std::vector<Run> runs = runsOf(sealed);
    for (Run& run : runs) {
        run.cup = open_.size();
        open_.push_back({layer_, layer_, run.end - run.first, (run.first + run.end) / 2, run.y});
    }
    parents_.resize(open_.size());
    std::iota(parents_.begin(), parents_.end(), 0);
    joinOverlapping(runs, runs, 1);
    joinOverlapping(runs_, runs, 0);
    closeAllBut(runs);
    runs_ = std::move(runs);
    ++layer_;
}

void CupFinder::joinOverlapping(const std::vector<Run>& upper, const std::vector<Run>& lower,
                                std::uint32_t rows) {
    for (auto one = upper.begin(), other = lower.begin();
         one != upper.end() && other != lower.end();) {
        if (one->y + rows == other->y && one->first < other->end && other->first < one->end) {
            const std::size_t oneRoot = rootOf(one->cup);
            const std::size_t otherRoot = rootOf(other->cup);
            // The older takes the younger in, and so keeps its place.
            const bool isOlder = std::pair(open_[oneRoot].firstLayer, oneRoot) <
                                 std::pair(open_[otherRoot].firstLayer, otherRoot);
            const auto [kept, taken] =
                isOlder ? std::pair(oneRoot, otherRoot) : std::pair(otherRoot, oneRoot);
            parents_[taken] = kept;
            open_[kept].voxels += kept == taken ? 0 : open_[taken].voxels;
            open_[kept].lastLayer = layer_;
        }
        ++(std::pair(one->y + rows, one->end) < std::pair(other->y, other->end) ? one : other);
    }
}

std::size_t CupFinder::rootOf(std::size_t cup) {
    while (parents_[cup] != cup) {
        cup = parents_[cup] = parents_[parents_[cup]];
    }
    return cup;
}

void CupFinder::closeAllBut(std::vector<Run>& runs) {
    std::vector<Cup> going;
    std::vector<std::size_t> renumbered(open_.size());
    for (std::size_t cup = 0; cup < open_.size(); ++cup) {
        if (parents_[cup] == cup && open_[cup].lastLayer == layer_) {
            renumbered[cup] = going.size();
            going.push_back(open_[cup]);
        } else if (parents_[cup] == cup) {
            closed_.push_back(open_[cup]);
            ++count_;
        }
    }
    for (Run& run : runs) {
        run.cup = renumbered[rootOf(run.cup)];
    }
    open_ = std::move(going);
    keepLargest();
}

void CupFinder::keepLargest() {
    if (closed_.size() > kMostKept) {
        std::ranges::stable_sort(closed_, std::greater(), &Cup::voxels);
        closed_.resize(kMostKept);
    }
}

std::vector<Cup> CupFinder::finish() {
    add(Mask());
    std::ranges::sort(closed_, {},
                      [](const Cup& cup) { return std::tuple(cup.firstLayer, cup.y, cup.x); });
    return std::move(closed_);
}

}  // namespace spinneret::resin
