#pragma once

#include <set>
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
        return capabilities_.contains(capability);
    }

private:
    std::string name_;
    std::set<std::string, std::less<>> capabilities_;
};

}  // namespace spinneret::serial
