// What `spinneret rest` is measured against, on a ZIP of grey PNGs.
// `inflate FILE` only inflates the pictures. `heap FILE LAYERS` prints the first layers'
// resistances, by a plain binary-heap Dijkstra over whole layers, with a channel of 5.
#include <zlib.h>

#include <fstream>
#include <iostream>
#include <queue>
#include <sstream>

#include "core/resin/stack.h"
#include "core/settings/table.h"

using namespace spinneret;

namespace {

constexpr std::uint32_t kChannel = 5;
constexpr std::uint32_t kNoWay = 1U << 30U;

bool inflatePicture(std::string_view png, std::vector<Bytef>& pixels) {
    std::string packed;
    for (png.remove_prefix(8); !png.empty();) {
        std::size_t size = 0;
        for (const char byte : png.substr(0, 4)) {
            size = size << 8U | static_cast<unsigned char>(byte);
        }
        packed += png.substr(4, 4) == "IDAT" ? png.substr(8, size) : "";
        png.remove_prefix(size + 12);
    }
    uLongf room = pixels.size();
    return uncompress(pixels.data(), &room, reinterpret_cast<const Bytef*>(packed.data()),
                      packed.size()) == Z_OK;
}

std::vector<std::uint32_t> escapesOf(std::vector<std::uint32_t> costs,
                                     const std::vector<std::uint32_t>& weights, std::size_t width) {
    using Entry = std::pair<std::uint32_t, std::uint32_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap;
    for (std::uint32_t pixel = 0; pixel < costs.size(); ++pixel) {
        if (pixel < width || pixel + width >= costs.size() || pixel % width == 0 ||
            (pixel + 1) % width == 0) {
            costs[pixel] = std::min(costs[pixel], weights[pixel]);
        }
        if (costs[pixel] < kNoWay) {
            heap.emplace(costs[pixel], pixel);
        }
    }
    while (!heap.empty()) {
        const auto [cost, at] = heap.top();
        const std::size_t pixel = at;
        heap.pop();
        for (const std::size_t next :
             {pixel % width > 0 ? pixel - 1 : pixel, (pixel + 1) % width > 0 ? pixel + 1 : pixel,
              pixel - width, pixel + width}) {
            if (cost == costs[pixel] && next < costs.size() && cost + weights[next] < costs[next]) {
                costs[next] = cost + weights[next];
                heap.emplace(costs[next], next);
            }
        }
    }
    return costs;
}

void printResistances(resin::Stack& stack, std::size_t layers) {
    const std::size_t width = stack.job().width;
    std::vector<std::uint32_t> below(width * stack.job().height, kNoWay);
    std::vector<std::uint32_t> weights(below.size(), kChannel);
    for (std::size_t layer = 0; layer < layers; ++layer) {
        std::uint64_t resistance = 0;
        for (const std::uint32_t cost : escapesOf(below, weights, width)) {
            resistance += cost;
        }
        std::cout << resistance << '\n';
        stack.draw(layer, stack.fetch(layer),
                   [&](std::uint32_t y, std::span<const std::uint8_t> row) {
                       for (std::size_t x = 0; x < width; ++x) {
                           if (row[x] >= 128) {
                               below[y * width + x] = weights[y * width + x] = kNoWay;
                           }
                       }
                   });
        below = escapesOf(below, weights, width);
        for (std::uint32_t& weight : weights) {
            weight = weight == kNoWay ? kChannel : std::max(weight, 1U) - 1;
        }
    }
}

}  // namespace

int main(int count, char** words) try {
    std::ostringstream file;
    file << std::ifstream(count > 2 ? words[2] : "", std::ios::binary).rdbuf();
    const auto stack = resin::openStack(std::make_unique<StringSource>(file.str()), "The file",
                                        settings::Settings(*settings::findScope("rest")));
    if (stack && count > 3) {
        printResistances(*stack, std::stoul(words[3]));
        return 0;
    }
    std::vector<Bytef> pixels(stack ? (stack->job().width + 1UL) * stack->job().height : 0);
    bool inflated = stack != nullptr;
    for (std::size_t layer = 0; inflated && layer < stack->job().layers.size(); ++layer) {
        inflated = inflatePicture(stack->fetch(layer), pixels);
    }
    return inflated ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
