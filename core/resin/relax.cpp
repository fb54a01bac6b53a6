#include <algorithm>
#include <thread>
#include <utility>
#include <vector>

#include "core/base/parallel.h"
#include "core/resin/field.h"
#include "core/resin/simd/rows.h"

namespace spinneret::resin {
namespace {

/// A field with fewer pixels is not worth threads.
constexpr std::ptrdiff_t kFewestForThreads = 2'000'000;
constexpr std::ptrdiff_t kFewestRowsInBand = 4;

template <typename Cost>
class Sweeper {
public:
    explicit Sweeper(const Field<Cost>& field)
        : field_(field), stale_(static_cast<std::size_t>(field.height) + 2, 1) {}

    /// Down the rows and up again, until none of them changes.
    void settle(std::ptrdiff_t first, std::ptrdiff_t end) {
        while (isStale(first, end)) {
            for (std::ptrdiff_t y = first; y < end; ++y) {
                relax(y);
            }
            for (std::ptrdiff_t y = end - 1; y >= first; --y) {
                relax(y);
            }
        }
    }

    bool isStale(std::ptrdiff_t first, std::ptrdiff_t end) const {
        return std::find(stale_.begin() + first + 1, stale_.begin() + end + 1, 1) !=
               stale_.begin() + end + 1;
    }

private:
    void relax(std::ptrdiff_t y) {
        const auto stale = stale_.begin() + y + 1;
        const std::ptrdiff_t start = y * field_.stride;
        if (std::exchange(*stale, 0) != 0 &&
            relaxRow(field_.costs + start, field_.weights + start, field_.width, field_.stride)) {
            stale[-1] = 1;
            stale[1] = 1;
        }
    }

    const Field<Cost>& field_;
    /// For each row, and one beyond each end: whether a row beside it has changed.
    std::vector<std::uint8_t> stale_;
};

}  // namespace

template <typename Cost>
void solveByRelaxing(const Field<Cost>& field) {
    Sweeper<Cost> sweeper(field);
    const std::ptrdiff_t bands = std::min(2 * std::ptrdiff_t{std::thread::hardware_concurrency()},
                                          field.height / kFewestRowsInBand);
    if (bands < 3 || field.width * field.height < kFewestForThreads) {
        sweeper.settle(0, field.height);
        return;
    }
    // Every other band works at a time, so that none reads a row that is being written.
    for (std::ptrdiff_t turn = 0; sweeper.isStale(0, field.height); turn = 1 - turn) {
        forEachInParallel(static_cast<std::size_t>((bands + 1 - turn) / 2), [&](std::size_t index) {
            const std::ptrdiff_t band = 2 * static_cast<std::ptrdiff_t>(index) + turn;
            sweeper.settle(field.height * band / bands, field.height * (band + 1) / bands);
        });
    }
}

template void solveByRelaxing(const Field<std::uint16_t>&);
template void solveByRelaxing(const Field<std::uint32_t>&);

}  // namespace spinneret::resin
