#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/runtime/workers.h"
#include "server/features/accounts/account_store.h"
#include "server/features/accounts/attempt_limiter.h"

namespace spinneret::accounts {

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

/// These two throw Problem.
void requireSoundPassword(const std::string& password);
store::Identity addNewUser(store::Database& database, const std::string& name, store::Role role,
                           const std::string& passwordHash);

/// Who may come in. Use it only on the main loop.
class Accounts {
public:
    /// Returns the session, or throws the Problem that prevented it.
    using Opener = std::function<Session()>;
    using Then = std::function<void(const Opener&)>;
    using ThenUser = std::function<void(const std::function<store::Identity()>&)>;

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

    /// Ends the user's other sessions.
    void changeOwnPassword(const std::string& name, const std::string& password,
                           const std::string& newPassword, const std::string& address, Then then);

    // There is always an admin left.
    void addUser(const std::string& name, store::Role role, const std::string& password,
                 ThenUser then);
    void changeUser(std::int64_t id, std::optional<store::Role> role,
                    const std::optional<std::string>& password, ThenUser then);
    void removeUser(std::int64_t id);

private:
    store::Identity requireUser(std::int64_t id, bool staysAdmin);
    /// Hashes a new password, if there is one, on a worker.
    void hash(const std::optional<std::string>& password,
              std::function<void(Outcome<std::string>)> then);
    void verify(const std::string& name, const std::string& password, const std::string& address,
                ThenUser then);
    void requireSetupToken(const std::string& token) const;
    Session open(const store::Identity& user);

    store::Database& database_;
    Workers& workers_;
    AttemptLimiter limiter_;
    std::string setupToken_;
};

}  // namespace spinneret::accounts
