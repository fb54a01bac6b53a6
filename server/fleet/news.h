#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace spinneret::fleet {

/// Something has changed. A listener looks up how it now stands.
struct Change {
    enum class Kind { Printer, Temperatures, PrinterRemoved, Job, JobRemoved };

    Kind kind;
    std::int64_t id;
};

/// Tells the rest of the daemon what changes in the fleet, on the main loop.
class News {
public:
    /// `listener` must stay callable for as long as the loop runs.
    void subscribe(std::function<void(const Change&)> listener) {
        listeners_.push_back(std::move(listener));
    }

    void publish(Change::Kind kind, std::int64_t id) const {
        for (const auto& listener : listeners_) {
            listener({kind, id});
        }
    }

private:
    std::vector<std::function<void(const Change&)>> listeners_;
};

}  // namespace spinneret::fleet
