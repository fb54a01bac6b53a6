#include "server/features/notifications/webhook_store.h"

#include <nlohmann/json.hpp>

#include "core/runtime/wall_clock.h"
#include "server/model/json.h"

namespace spinneret::notifications {

std::vector<Webhook> loadWebhooks(store::Database& database) {
    std::vector<Webhook> webhooks;
    database.query(
        "SELECT id, url, events, secret FROM webhooks ORDER BY id", {}, [&](store::Row& row) {
            webhooks.push_back({row.integer(), row.text(),
                                parseJson(row.text()).get<std::set<std::string>>(), row.text()});
        });
    return webhooks;
}

void saveWebhook(store::Database& database, Webhook& webhook) {
    const bool isNew = webhook.id == 0;
    const std::int64_t inserted = database.insert(
        "INSERT INTO webhooks VALUES (?1, ?2, ?3, ?4)"
        " ON CONFLICT (id) DO UPDATE SET url = ?2, events = ?3, secret = ?4",
        {isNew ? std::nullopt : std::optional(webhook.id), webhook.url, dumpJson(webhook.events),
         webhook.secret});
    if (isNew) {
        webhook.id = inserted;
    }
}

void deleteWebhook(store::Database& database, std::int64_t id) {
    database.run("DELETE FROM webhooks WHERE id = ?", {id});
}

void addDelivery(store::Database& database, std::int64_t webhook, const std::string& body,
                 std::int64_t kept) {
    database.transaction([&] {
        database.insert("INSERT INTO deliveries (webhook, body, created_at) VALUES (?, ?, ?)",
                        {webhook, body, unixNow()});
        database.run(
            "DELETE FROM deliveries WHERE id IN"
            " (SELECT id FROM deliveries WHERE webhook = ? ORDER BY id DESC LIMIT -1 OFFSET ?)",
            {webhook, kept});
    });
}

std::optional<Delivery> loadOldestDelivery(store::Database& database, std::int64_t webhook) {
    std::optional<Delivery> oldest;
    database.query(
        "SELECT id, body, created_at FROM deliveries WHERE webhook = ? ORDER BY id LIMIT 1",
        {webhook}, [&](store::Row& row) {
            oldest = Delivery{row.integer(), row.text(), row.integer()};
        });
    return oldest;
}

std::int64_t countDeliveries(store::Database& database, std::int64_t webhook) {
    std::int64_t count = 0;
    database.query("SELECT count(*) FROM deliveries WHERE webhook = ?", {webhook},
                   [&](store::Row& row) { count = row.integer(); });
    return count;
}

void deleteDelivery(store::Database& database, std::int64_t id) {
    database.run("DELETE FROM deliveries WHERE id = ?", {id});
}

}  // namespace spinneret::notifications
