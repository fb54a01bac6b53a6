#pragma once

#include <map>
#include <memory>

#include "server/features/notifications/events.h"
#include "server/features/notifications/integration_store.h"
#include "server/http/transfers.h"

namespace spinneret::integrations {

/// Posts events to URLs. A call is stored until its receiver has taken it, and each receiver gets
/// its calls in order. Use it only on the main loop.
class Webhooks {
public:
    struct Status {
        store::Webhook webhook;
        std::int64_t pending = 0;
        /// Of the last call.
        std::string error;
    };

    Webhooks(EventLoop& loop, store::Database& database, http::Transfers& transfers,
             fleet::Fleet& fleet);

    std::vector<Status> list();

    /// Throws a Problem if there is none.
    Status get(std::int64_t id);

    /// Returns its id.
    std::int64_t save(store::Webhook webhook);
    void remove(std::int64_t id);

    /// One call with the event `test`, which is not tried again.
    void test(std::int64_t id, std::function<void(const http::Ending&)> then);

private:
    struct DeliveryQueue {
        store::Webhook webhook;
        std::unique_ptr<Timer> retry;
        http::Transfers::Handle transfer;
        std::chrono::seconds pause{};
        std::string error;
    };

    void registerWebhook(const store::Webhook& webhook);
    void enqueue(const Event& event);
    void deliverNext(DeliveryQueue& queue);
    void settle(DeliveryQueue& queue, const store::Delivery& delivery, const http::Ending& ending);

    EventLoop& loop_;
    store::Database& database_;
    http::Transfers& transfers_;
    std::map<std::int64_t, DeliveryQueue> queues_;
    std::map<std::string, http::Transfers::Handle> tests_;
};

}  // namespace spinneret::integrations
