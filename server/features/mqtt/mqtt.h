#pragma once

#include <map>
#include <set>

#include "server/features/mqtt/broker_link.h"
#include "server/features/notifications/events.h"
#include "server/features/notifications/integration_store.h"

namespace spinneret::integrations {

/// Keeps the printers' states on an MQTT broker, and sends it the events. Use it only on the main
/// loop.
class Mqtt {
public:
    Mqtt(EventLoop& loop, store::Database& database, fleet::Fleet& fleet);

    const store::MqttSettings& settings() const {
        return settings_;
    }

    BrokerLink::Status status() const {
        return link_.status();
    }

    /// Throws InputError.
    void configure(const store::MqttSettings& settings);

private:
    void adopt(const store::MqttSettings& settings);
    void note(const fleet::Change& change);
    void publishStates();
    /// Publishes all that a printer has on the broker, and clears what it has no more.
    void republish(fleet::PrinterId id);
    std::string stateTopic(fleet::PrinterId id) const;

    store::Database& database_;
    fleet::Fleet& fleet_;
    store::MqttSettings settings_;
    std::map<fleet::PrinterId, std::set<std::string>> topics_;
    std::set<fleet::PrinterId> outdated_;
    Timer ticker_;
    BrokerLink link_;
};

}  // namespace spinneret::integrations
