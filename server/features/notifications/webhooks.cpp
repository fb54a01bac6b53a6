#include "server/features/notifications/webhooks.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/runtime/log.h"
#include "server/model/problem.h"
#include "core/runtime/secrets.h"
#include "core/runtime/wall_clock.h"

namespace spinneret::integrations {
namespace {

constexpr std::size_t kMostWebhooks = 32;
constexpr std::int64_t kMostPending = 1000;
constexpr std::chrono::seconds kCallTimeLimit{15};
constexpr std::chrono::seconds kFirstPause{1};
constexpr std::chrono::seconds kLongestPause{60};
constexpr std::int64_t kGiveUpSeconds = 24 * 3600;

http::Outgoing makeCall(const store::Webhook& webhook, const std::string& id,
                        const std::string& body) {
    http::Outgoing call{webhook.url,
                        body,
                        {"Content-Type: application/json", "X-Spinneret-Delivery: " + id},
                        kCallTimeLimit};
    if (!webhook.secret.empty()) {
        call.headers.push_back("X-Spinneret-Signature: sha256=" +
                               secrets::sign(webhook.secret, body));
    }
    return call;
}

/// A receiver that refuses the call itself would refuse it again.
bool isWorthRetrying(const http::Ending& ending) {
    return ending.status == 0 || ending.status >= 500 || ending.status == 408 ||
           ending.status == 429;
}

}  // namespace

Webhooks::Webhooks(serial::EventLoop& loop, store::Database& database, http::Transfers& transfers,
                   fleet::Fleet& fleet)
    : loop_(loop), database_(database), transfers_(transfers) {
    for (const store::Webhook& webhook : store::loadWebhooks(database)) {
        employ(webhook);
    }
    listenToEvents(fleet, [this](const Event& event) { enqueue(event); });
}

std::vector<Webhooks::Standing> Webhooks::list() {
    std::vector<Standing> all;
    all.reserve(couriers_.size());
    for (const auto& [id, courier] : couriers_) {
        all.push_back(get(id));
    }
    return all;
}

Webhooks::Standing Webhooks::get(std::int64_t id) {
    const auto found = couriers_.find(id);
    if (found == couriers_.end()) {
        throw Problem(Status::NotFound, fmt::format("There is no webhook {}.", id));
    }
    return {found->second.webhook, store::countDeliveries(database_, id), found->second.error};
}

std::int64_t Webhooks::save(store::Webhook webhook) {
    if (webhook.id == 0 && couriers_.size() >= kMostWebhooks) {
        throw Problem(Status::Conflict,
                      fmt::format("The limit of {} webhooks is reached.", kMostWebhooks));
    }
    store::saveWebhook(database_, webhook);
    employ(webhook);
    return webhook.id;
}

void Webhooks::remove(std::int64_t id) {
    store::deleteWebhook(database_, get(id).webhook.id);
    couriers_.erase(id);
}

void Webhooks::test(std::int64_t id, std::function<void(const http::Ending&)> then) {
    const std::string name = secrets::randomToken();
    const Json body{{"event", "test"},
                    {"time", unixNow()},
                    {"text", "This is a test from Spinneret."},
                    {"printer", nullptr},
                    {"job", nullptr}};
    const http::Outgoing call = makeCall(get(id).webhook, name, dumpJson(body));
    tests_[name] = transfers_.start(
        call, {}, [this, name, then = std::move(then)](const http::Ending& ending) {
            tests_.erase(name);
            then(ending);
        });
}

void Webhooks::employ(const store::Webhook& webhook) {
    Courier& courier = couriers_[webhook.id];
    courier = {webhook,
               std::make_unique<serial::Alarm>(loop_, [this, &courier] { deliverNext(courier); })};
    courier.retry->ringBy(serial::Clock::now());
}

void Webhooks::enqueue(const Event& event) {
    for (auto& [id, courier] : couriers_) {
        if (courier.webhook.events.contains(std::string(kEventNames(event.kind)))) {
            store::addDelivery(database_, id, event.body, kMostPending);
            // An alarm must not sit out the pause after an earlier failure.
            courier.retry->ringBy(serial::Clock::now());
        }
    }
}

void Webhooks::deliverNext(Courier& courier) {
    const auto delivery =
        courier.transfer ? std::nullopt : store::loadOldestDelivery(database_, courier.webhook.id);
    if (!delivery) {
        return;
    }
    courier.transfer =
        transfers_.start(makeCall(courier.webhook, std::to_string(delivery->id), delivery->body),
                         {}, [this, &courier, delivery](const http::Ending& ending) {
                             settle(courier, *delivery, ending);
                         });
}

void Webhooks::settle(Courier& courier, const store::Delivery& delivery,
                      const http::Ending& ending) {
    courier.transfer.reset();
    if (std::exchange(courier.error, ending.failure) != ending.failure && !ending.failure.empty()) {
        log::warn(fmt::format("Webhook {} fails: {}", courier.webhook.id, ending.failure));
    }
    if (isWorthRetrying(ending) && unixNow() - delivery.createdAt < kGiveUpSeconds) {
        courier.pause = std::clamp(courier.pause * 2, kFirstPause, kLongestPause);
    } else {
        store::deleteDelivery(database_, delivery.id);
        courier.pause = {};
    }
    courier.retry->ringBy(serial::Clock::now() + courier.pause);
}

}  // namespace spinneret::integrations
