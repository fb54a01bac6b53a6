#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/store/database.h"

namespace spinneret::notifications {

struct Webhook {
    std::int64_t id = 0;
    std::string url;
    std::set<std::string> events;
    std::string secret;
};

std::vector<Webhook> loadWebhooks(store::Database& database);

/// Inserts a record whose id is 0, and sets its id. Otherwise updates it.
void saveWebhook(store::Database& database, Webhook& webhook);

/// With its deliveries.
void deleteWebhook(store::Database& database, std::int64_t id);

struct Delivery {
    std::int64_t id = 0;
    std::string body;
    std::int64_t createdAt = 0;
};

/// Only the newest `kept` of a webhook stay.
void addDelivery(store::Database& database, std::int64_t webhook, const std::string& body,
                 std::int64_t kept);
std::optional<Delivery> loadOldestDelivery(store::Database& database, std::int64_t webhook);
std::int64_t countDeliveries(store::Database& database, std::int64_t webhook);
void deleteDelivery(store::Database& database, std::int64_t id);

}  // namespace spinneret::notifications
