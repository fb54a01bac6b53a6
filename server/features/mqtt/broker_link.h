#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <thread>

namespace spinneret::mqtt {

struct Broker {
    std::string host;
    int port = 0;
    bool tls = false;
    std::string username;
    std::string password;
    /// It holds `online`, and the broker turns that to `offline` when the link ends in any way.
    std::string statusTopic;

    bool operator==(const Broker&) const = default;
};

/// The connection to an MQTT broker, on a thread of its own that starts when it is first needed.
/// No call waits for the broker, and what waits to be sent is bounded.
class BrokerLink {
public:
    struct Status {
        bool connected = false;
        std::string error;
    };

    /// It keeps trying. Without a broker it lets go of the one that it had.
    void connectTo(std::optional<Broker> broker);

    /// The broker is to keep this, and gets it anew after each reconnect. Of several for one topic,
    /// only the last may arrive. An empty payload clears the topic.
    void retain(const std::string& topic, const std::string& payload);

    void send(const std::string& topic, const std::string& payload);

    Status status() const;

private:
    class Session;

    void run(const std::stop_token& stop);
    std::string serve(const Broker& broker, const std::stop_token& stop);
    void flush(Session& session);

    mutable std::mutex mutex_;
    std::condition_variable_any changed_;
    std::optional<Broker> broker_;
    std::map<std::string, std::string> retained_;
    std::set<std::string> unsent_;
    std::deque<std::pair<std::string, std::string>> messages_;
    Status standing_;
    std::jthread thread_;
};

}  // namespace spinneret::mqtt
