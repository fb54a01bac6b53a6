#pragma once

#include "server/store/database.h"

namespace spinneret::mqtt {

struct MqttSettings {
    /// Empty while MQTT is off.
    std::string url;
    std::string username;
    std::string password;
    std::string prefix = "spinneret";
    /// Home Assistant's.
    bool discovery = true;
};

MqttSettings loadMqttSettings(store::Database& database);
void saveMqttSettings(store::Database& database, const MqttSettings& settings);

}  // namespace spinneret::mqtt
