#pragma once

#include <map>
#include <string>
#include <string_view>

namespace spinneret::serial {

/// What a printer says of itself in answer to M115.
class Firmware {
public:
    /// Takes what `line` says of the firmware, if anything.
    void read(std::string_view line);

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

private:
    bool announced(std::string_view capability, bool value) const {
        const auto found = capabilities_.find(capability);
        return found != capabilities_.end() && found->second == value;
    }

    std::string name_;
    std::map<std::string, bool, std::less<>> capabilities_;
};

}  // namespace spinneret::serial
