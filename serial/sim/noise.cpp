#include "serial/sim/noise.h"

#include <algorithm>

namespace spinneret::serial::sim {
namespace {

/// Removes the first line from `bytes`, and returns it with its line end.
std::string takeLine(std::string_view& bytes) {
    const std::size_t length = std::min(bytes.find('\n'), bytes.size() - 1) + 1;
    std::string line(bytes.substr(0, length));
    bytes.remove_prefix(length);
    return line;
}

}  // namespace

std::string Noise::towardPrinter(std::string_view bytes) {
    std::string delivered;
    while (!bytes.empty()) {
        std::string line = takeLine(bytes);
        if (line.size() > 1 && happens(faults_.corruptLine)) {
            flipBit(line);
        }
        if (!happens(faults_.loseLine)) {
            delivered += line;
        }
    }
    return delivered;
}

std::string Noise::towardHost(std::string_view bytes) {
    std::string delivered;
    while (!bytes.empty()) {
        std::string line = takeLine(bytes);
        const bool isOk = line.starts_with("ok");
        if (isOk && happens(faults_.loseOk)) {
            continue;
        }
        if (isOk && happens(faults_.doubleOk)) {
            delivered += line;
        }
        if (happens(faults_.corruptReply)) {
            flipBit(line);
        }
        delivered += line;
    }
    return delivered;
}

bool Noise::happens(double chance) {
    // The standard distributions differ between libraries; the generator's own output does not.
    const bool happened = chance > 0 && static_cast<double>(random_()) <
                                            chance * static_cast<double>(std::mt19937::max());
    count_ += happened ? 1 : 0;
    return happened;
}

void Noise::flipBit(std::string& line) {
    char& byte = line[random_() % line.size()];
    byte = static_cast<char>(byte ^ (1 << (random_() % 8)));
}

}  // namespace spinneret::serial::sim
