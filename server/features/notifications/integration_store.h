#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/store/database.h"

namespace spinneret::store {

struct Webhook {
    std::int64_t id = 0;
    std::string url;
    std::set<std::string> events;
    std::string secret;
};

std::vector<Webhook> loadWebhooks(Database& database);

/// Inserts a record whose id is 0, and sets its id. Otherwise updates it.
void saveWebhook(Database& database, Webhook& webhook);

/// With its deliveries.
void deleteWebhook(Database& database, std::int64_t id);

struct Delivery {
    std::int64_t id = 0;
    std::string body;
    std::int64_t createdAt = 0;
};

/// Only the newest `kept` of a webhook stay.
void addDelivery(Database& database, std::int64_t webhook, const std::string& body,
                 std::int64_t kept);
std::optional<Delivery> loadOldestDelivery(Database& database, std::int64_t webhook);
std::int64_t countDeliveries(Database& database, std::int64_t webhook);
void deleteDelivery(Database& database, std::int64_t id);

struct MqttSettings {
    /// Empty while MQTT is off.
    std::string url;
    std::string username;
    std::string password;
    std::string prefix = "spinneret";
    /// Home Assistant's.
    bool discovery = true;
};

MqttSettings loadMqttSettings(Database& database);
void saveMqttSettings(Database& database, const MqttSettings& settings);

}  // namespace spinneret::store
