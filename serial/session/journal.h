#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace spinneret::serial {

/// Where snapshots are kept. The last one saved must outlive the process, but need not outlive
/// the machine, so saving takes no disk sync.
class Journal {
public:
    static constexpr std::size_t kLargestSnapshot = 32'000;

    struct Entry {
        std::string bytes;
        /// The machine has rebooted since, so later entries may be lost.
        bool stale = false;
    };

    virtual ~Journal() = default;
    virtual void save(std::string_view bytes) = 0;
    virtual std::optional<Entry> load() = 0;
};

}  // namespace spinneret::serial
