#pragma once

#include <list>
#include <optional>
#include <string>

#include "core/runtime/clock.h"
#include "server/features/accounts/account_store.h"
#include "server/features/accounts/attempt_limiter.h"

namespace spinneret::accounts {

/// Programs that have asked for a key, and wait for a person to say yes. Requests live only in
/// memory. Use it only on the main loop. Refusals are thrown as Problem.
class ApplicationKeys {
public:
    struct Request {
        std::int64_t id = 0;
        std::string application;
        /// The only user who may decide, if the program has named one.
        std::string user;
        std::string address;
        /// The program polls with the one, and a person decides with the other.
        std::string programToken;
        std::string userToken;
        Time askedAt;
        Time polledAt;
        bool granted = false;
    };

    explicit ApplicationKeys(AccountStore& store) : store_(store) {}

    const Request& ask(const std::string& application, const std::string& user,
                       const std::string& address);

    /// The new key, once and only after a yes.
    std::optional<std::string> poll(const std::string& programToken);

    /// Those that `person` may decide.
    std::list<Request> openTo(const Identity& person);

    void decide(std::int64_t id, const Identity& person, bool granted);

private:
    void dropExpired();

    AccountStore& store_;
    std::list<Request> requests_;
    AttemptLimiter limiter_;
    std::int64_t lastId_ = 0;
};

}  // namespace spinneret::accounts
