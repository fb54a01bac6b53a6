#include "server/features/notifications/webhooks.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/runtime/log.h"
#include "core/runtime/secrets.h"
#include "core/runtime/wall_clock.h"
#include "server/model/problem.h"

namespace spinneret::notifications {
namespace {

constexpr std::size_t kMostWebhooks = 32;
constexpr std::int64_t kMostPending = 1000;
constexpr std::chrono::seconds kCallTimeLimit{15};
constexpr std::chrono::seconds kFirstPause{1};
constexpr std::chrono::seconds kLongestPause{60};
constexpr std::int64_t kGiveUpSeconds = 24 * 3600;

http::Outgoing makeCall(const Webhook& webhook, const std::string& id, const std::string& body) {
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

Webhooks::Webhooks(EventLoop& loop, store::Database& database, http::Transfers& transfers,
                   fleet::Fleet& fleet)
    : loop_(loop), database_(database), transfers_(transfers) {
    for (const Webhook& webhook : loadWebhooks(database)) {
        registerWebhook(webhook);
    }
    listenToEvents(fleet, [this](const Event& event) { enqueue(event); });
}

std::vector<Webhooks::Status> Webhooks::list() {
    std::vector<Status> all;
    all.reserve(queues_.size());
    for (const auto& [id, queue] : queues_) {
        all.push_back(get(id));
    }
    return all;
}

Webhooks::Status Webhooks::get(std::int64_t id) {
    const auto found = queues_.find(id);
    if (found == queues_.end()) {
        throw Problem(HttpStatus::NotFound, fmt::format("There is no webhook {}.", id));
    }
    return {found->second.webhook, countDeliveries(database_, id), found->second.error};
}

std::int64_t Webhooks::save(Webhook webhook) {
    if (webhook.id == 0 && queues_.size() >= kMostWebhooks) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("The limit of {} webhooks is reached.", kMostWebhooks));
    }
    saveWebhook(database_, webhook);
    registerWebhook(webhook);
    return webhook.id;
}

void Webhooks::remove(std::int64_t id) {
    deleteWebhook(database_, get(id).webhook.id);
    queues_.erase(id);
}

Task<http::Ending> Webhooks::test(std::int64_t id) {
    const std::string name = secrets::randomToken();
    const Json body{{"event", "test"},
                    {"time", unixNow()},
                    {"text", "This is a test from Spinneret."},
                    {"printer", nullptr},
                    {"job", nullptr}};
    return transfers_.call(makeCall(get(id).webhook, name, dumpJson(body)));
}

void Webhooks::registerWebhook(const Webhook& webhook) {
    DeliveryQueue& queue = queues_[webhook.id];
    queue = {webhook, std::make_unique<Timer>(loop_, [this, &queue] { deliverNext(queue); })};
    queue.retry->fireBy(Clock::now());
}

void Webhooks::enqueue(const Event& event) {
    for (auto& [id, queue] : queues_) {
        if (queue.webhook.events.contains(std::string(kEventNames(event.kind)))) {
            addDelivery(database_, id, event.body, kMostPending);
            // An alarm must not sit out the pause after an earlier failure.
            queue.retry->fireBy(Clock::now());
        }
    }
}

void Webhooks::deliverNext(DeliveryQueue& queue) {
    const auto delivery =
        queue.transfer ? std::nullopt : loadOldestDelivery(database_, queue.webhook.id);
    if (!delivery) {
        return;
    }
    queue.transfer = transfers_.start(
        makeCall(queue.webhook, std::to_string(delivery->id), delivery->body), {},
        [this, &queue, delivery](const http::Ending& ending) { settle(queue, *delivery, ending); });
}

void Webhooks::settle(DeliveryQueue& queue, const Delivery& delivery, const http::Ending& ending) {
    queue.transfer.reset();
    if (std::exchange(queue.error, ending.failure) != ending.failure && !ending.failure.empty()) {
        log::warn(fmt::format("Webhook {} fails: {}", queue.webhook.id, ending.failure));
    }
    if (isWorthRetrying(ending) && unixNow() - delivery.createdAt < kGiveUpSeconds) {
        queue.pause = std::clamp(queue.pause * 2, kFirstPause, kLongestPause);
    } else {
        deleteDelivery(database_, delivery.id);
        queue.pause = {};
    }
    queue.retry->fireBy(Clock::now() + queue.pause);
}

}  // namespace spinneret::notifications
