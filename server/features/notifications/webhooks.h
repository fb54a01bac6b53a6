#pragma once

#include <map>
#include <memory>

#include "server/http/transfers.h"
#include "server/features/notifications/events.h"
#include "server/features/notifications/integration_store.h"

namespace spinneret::integrations {

/// Posts events to URLs. A call is stored until its receiver has taken it, and each receiver gets
/// its calls in order. Use it only on the main loop.
class Webhooks {
public:
    struct Standing {
        store::Webhook webhook;
        std::int64_t pending = 0;
        /// Of the last call.
        std::string error;
    };

    Webhooks(serial::EventLoop& loop, store::Database& database, http::Transfers& transfers,
             fleet::Fleet& fleet);

    std::vector<Standing> list();

    /// Throws a Problem if there is none.
    Standing get(std::int64_t id);

    /// Returns its id.
    std::int64_t save(store::Webhook webhook);
    void remove(std::int64_t id);

    /// One call with the event `test`, which is not tried again.
    void test(std::int64_t id, std::function<void(const http::Ending&)> then);

private:
    struct Courier {
        store::Webhook webhook;
        std::unique_ptr<serial::Alarm> retry;
        http::Transfers::Handle transfer;
        std::chrono::seconds pause{};
        std::string error;
    };

    void employ(const store::Webhook& webhook);
    void enqueue(const Event& event);
    void deliverNext(Courier& courier);
    void settle(Courier& courier, const store::Delivery& delivery, const http::Ending& ending);

    serial::EventLoop& loop_;
    store::Database& database_;
    http::Transfers& transfers_;
    std::map<std::int64_t, Courier> couriers_;
    std::map<std::string, http::Transfers::Handle> tests_;
};

}  // namespace spinneret::integrations
