#include "core/resin/patches.h"

#include <algorithm>
#include <utility>

namespace spinneret::resin {
namespace {

/// Clears the marked tiles that hang together with `first`, and returns the rectangle round them.
Patch takeGroup(std::vector<std::uint8_t>& marked, std::size_t columns, std::size_t first) {
    Patch patch{columns, 0, first / columns, 0};
    std::vector<std::size_t> open{first};
    marked[first] = 0;
    while (!open.empty()) {
        const std::size_t tile = open.back();
        open.pop_back();
        const std::size_t column = tile % columns;
        patch = {std::min(patch.firstColumn, column), std::max(patch.endColumn, column + 1),
                 patch.firstRow, std::max(patch.endRow, tile / columns + 1)};
        for (const std::size_t next :
             {column > 0 ? tile - 1 : tile, column + 1 < columns ? tile + 1 : tile,
              tile >= columns ? tile - columns : tile, tile + columns}) {
            if (next < marked.size() && std::exchange(marked[next], 0) != 0) {
                open.push_back(next);
            }
        }
    }
    return patch;
}

}  // namespace

std::vector<Patch> findPatches(std::vector<std::uint8_t> marked, std::size_t columns) {
    // Rectangles can touch where their groups did not, so they are grouped again.
    for (std::vector<Patch> patches;;) {
        const std::size_t before = patches.size();
        patches.clear();
        for (std::size_t tile = 0; tile < marked.size(); ++tile) {
            if (marked[tile] != 0) {
                patches.push_back(takeGroup(marked, columns, tile));
            }
        }
        if (patches.size() == before || patches.size() == 1) {
            return patches;
        }
        for (const Patch& patch : patches) {
            for (std::size_t row = patch.firstRow; row < patch.endRow; ++row) {
                std::fill_n(&marked[row * columns + patch.firstColumn],
                            patch.endColumn - patch.firstColumn, 1);
            }
        }
    }
}

}  // namespace spinneret::resin
