#pragma once

#include <map>
#include <set>

#include "server/features/mqtt/broker_link.h"
#include "server/features/mqtt/mqtt_store.h"
#include "server/features/notifications/events.h"

namespace spinneret::mqtt {

/// Keeps the printers' states on an MQTT broker, and sends it the events. Use it only on the main
/// loop.
class Mqtt {
public:
    Mqtt(EventLoop& loop, store::Database& database, fleet::Fleet& fleet);

    const MqttSettings& settings() const {
        return settings_;
    }

    BrokerLink::Status status() const {
        return link_.status();
    }

    /// Throws InputError.
    void configure(const MqttSettings& settings);

private:
    void adopt(const MqttSettings& settings);
    void note(const fleet::Change& change);
    void publishStates();
    /// Publishes all that a printer has on the broker, and clears what it has no more.
    void republish(PrinterId id);
    std::string stateTopic(PrinterId id) const;

    store::Database& database_;
    fleet::Fleet& fleet_;
    MqttSettings settings_;
    std::map<PrinterId, std::set<std::string>> topics_;
    std::set<PrinterId> outdated_;
    Timer ticker_;
    BrokerLink link_;
};

}  // namespace spinneret::mqtt
