#pragma once

#include <random>
#include <string>
#include <string_view>

#include "serial/sim/options.h"

namespace spinneret::serial::sim {

/// Damages what crosses the wire. The same seed and traffic give the same faults.
class Noise {
public:
    explicit Noise(const Faults& faults) : faults_(faults), random_(faults.seed) {}

    std::string towardPrinter(std::string_view bytes);
    std::string towardHost(std::string_view bytes);

    /// How many faults it has made.
    std::uint64_t count() const {
        return count_;
    }

private:
    bool happens(double chance);
    void flipBit(std::string& line);

    Faults faults_;
    std::mt19937 random_;
    std::uint64_t count_ = 0;
};

}  // namespace spinneret::serial::sim
