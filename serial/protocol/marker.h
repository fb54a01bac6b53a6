#pragma once

#include <cstdint>
#include <string>

#include "serial/protocol/reply.h"

namespace spinneret::serial {

/// A command whose answer cannot be mistaken for any earlier one's. When that answer comes, the
/// firmware has dealt with everything sent before it, however many `ok`s were lost or doubled.
class Marker {
public:
    /// `seed` must differ from run to run, because an old token can still be in the printer.
    explicit Marker(std::uint32_t seed) : serial_(seed % kTokens) {}

    /// A fresh marker. Answers to earlier ones no longer count.
    std::string next();

    bool isAnsweredBy(const Reply& reply) const;

    /// Some firmware swallows M118 with a bare `ok`. There, M105's answer has to serve.
    void useEcho(bool echo) {
        echo_ = echo;
    }

    bool usesEcho() const {
        return echo_;
    }

private:
    static constexpr std::uint32_t kTokens = 1'000'000;

    std::uint32_t serial_;
    std::string token_;
    bool echo_ = true;
};

}  // namespace spinneret::serial
