#pragma once

#include <map>
#include <memory>

#include "server/features/notifications/events.h"
#include "server/features/notifications/webhook_store.h"
#include "server/http/transfers.h"

namespace spinneret::notifications {

/// Posts events to URLs. A call is stored until its receiver has taken it, and each receiver gets
/// its calls in order. Use it only on the main loop.
class Webhooks {
public:
    struct Status {
        Webhook webhook;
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
    std::int64_t save(Webhook webhook);
    void remove(std::int64_t id);

    /// One call with the event `test`, which is not tried again.
    Task<http::Ending> test(std::int64_t id);

private:
    struct DeliveryQueue {
        Webhook webhook;
        std::unique_ptr<Timer> retry;
        http::Transfers::Handle transfer;
        std::chrono::seconds pause{};
        std::string error;
    };

    void registerWebhook(const Webhook& webhook);
    void enqueue(const Event& event);
    void deliverNext(DeliveryQueue& queue);
    void settle(DeliveryQueue& queue, const Delivery& delivery, const http::Ending& ending);

    EventLoop& loop_;
    store::Database& database_;
    http::Transfers& transfers_;
    std::map<std::int64_t, DeliveryQueue> queues_;
};

}  // namespace spinneret::notifications
