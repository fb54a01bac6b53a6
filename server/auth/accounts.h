#pragma once

#include <functional>
#include <optional>
#include <string>

#include "server/auth/attempt_limiter.h"
#include "server/store/account_store.h"
#include "server/support/workers.h"

namespace spinneret::auth {

inline constexpr std::int64_t kSessionSeconds = 30LL * 24 * 3600;

/// What a caller has shown. Either or both may be empty.
struct Credentials {
    std::string apiKey;
    std::string sessionToken;
};

struct Session {
    store::Identity user;
    std::string token;
};

/// Who may come in. Use it only on the main loop.
class Accounts {
public:
    /// Returns the session, or throws the Problem that prevented it.
    using Opener = std::function<Session()>;
    using Then = std::function<void(const Opener&)>;

    Accounts(store::Database& database, Workers& workers);

    /// The secret of the one-time link. It is empty once there is a user, and lives only in
    /// memory, so each start without a user makes a new one.
    const std::string& setupToken() const {
        return setupToken_;
    }

    /// Nothing if the credentials are missing, wrong, revoked or expired.
    std::optional<store::Identity> identify(const Credentials& credentials);

    void createFirstAdmin(const std::string& token, const std::string& name,
                          const std::string& password, Then then);
    void signIn(const std::string& name, const std::string& password, const std::string& address,
                Then then);

private:
    void requireSetupToken(const std::string& token) const;
    Session open(const store::Identity& user);

    store::Database& database_;
    Workers& workers_;
    AttemptLimiter limiter_;
    std::string setupToken_;
};

}  // namespace spinneret::auth
