#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/motion/limits.h"

namespace spinneret::serial {

/// What jobs must be fitted to. What a firmware has not told is absent.
struct Abilities {
    std::optional<motion::Limits> limits;
    std::optional<bool> arcs;
    std::optional<std::size_t> extruders;

    bool operator==(const Abilities&) const = default;

    /// Takes over what `newer` knows.
    void update(const Abilities& newer);
};

/// What a printer says of itself in answer to M115 and M503.
class Firmware {
public:
    /// Takes what `line` says of the firmware, if anything.
    void read(std::string_view line);

    /// Takes a line of the answer to M503.
    void readLimits(std::string_view line);

    void noteUnknownArc() {
        news_.arcs = false;
    }

    /// What has been learned since the last call.
    Abilities takeNews() {
        return std::exchange(news_, {});
    }

    /// Empty if the firmware gave none.
    const std::string& name() const {
        return name_;
    }

    /// Whether it announced `Cap:<capability>:1`.
    bool can(std::string_view capability) const {
        return announced(capability, true);
    }

    /// Whether it announced `Cap:<capability>:0`. Older firmware announces nothing either way.
    bool lacks(std::string_view capability) const {
        return announced(capability, false);
    }

    /// Whether every move and every M85 restarts the timer of M85, as from Marlin 2.1.1 on.
    bool restartsShutdownTimer() const;

private:
    bool announced(std::string_view capability, bool value) const {
        const auto found = capabilities_.find(capability);
        return found != capabilities_.end() && found->second == value;
    }

    std::string name_;
    Abilities news_;
    std::map<std::string, bool, std::less<>> capabilities_;
};

}  // namespace spinneret::serial
