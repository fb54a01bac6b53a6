#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace spinneret::octoprint {

/// Announces services on the local network through the machine's Avahi, on a thread of its own.
/// If Avahi is missing or restarts, it keeps trying.
class Mdns {
public:
    struct Service {
        /// It is shortened to fit, and numbered if it is taken.
        std::string name;
        std::string type;
        /// As "key=value".
        std::vector<std::string> texts;

        bool operator==(const Service&) const = default;
    };

    /// Where the services listen. Only interfaces that reach `address` are told.
    struct Place {
        std::string address;
        std::uint16_t port = 0;
    };

    explicit Mdns(Place place);

    /// These take the place of all earlier ones.
    void announce(std::vector<Service> services);

private:
    void run(const std::stop_token& stop);
    std::vector<Service> wanted();

    Place place_;
    std::mutex mutex_;
    std::condition_variable_any pause_;
    std::vector<Service> services_;
    std::jthread thread_;
};

}  // namespace spinneret::octoprint
