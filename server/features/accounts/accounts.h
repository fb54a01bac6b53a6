#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/runtime/executor.h"
#include "server/features/accounts/account_store.h"
#include "server/features/accounts/attempt_limiter.h"

namespace spinneret::accounts {

struct Session {
    Identity user;
    std::string token;
};

/// These two throw Problem.
void requireSoundPassword(const std::string& password);
Identity addNewUser(AccountStore& store, const std::string& name, Role role,
                    const std::string& passwordHash);

/// Who may come in. Use it only on the main loop.
class Accounts {
public:
    Accounts(AccountStore& store, Executor& executor);

    /// The secret of the one-time link. It is empty once there is a user, and lives only in
    /// memory, so each start without a user makes a new one.
    const std::string& setupToken() const {
        return setupToken_;
    }

    /// Nothing if the credentials are missing, wrong, revoked or expired.
    std::optional<Identity> identify(const Credentials& credentials);

    Task<Session> createFirstAdmin(std::string token, std::string name, std::string password);
    Task<Session> signIn(std::string name, std::string password, std::string address);

    /// Ends the user's other sessions.
    Task<Session> changeOwnPassword(std::string name, std::string password, std::string newPassword,
                                    std::string address);

    // There is always an admin left.
    Task<Identity> addUser(std::string name, Role role, std::string password);
    Task<Identity> changeUser(std::int64_t id, std::optional<Role> role,
                              std::optional<std::string> password);
    void removeUser(std::int64_t id);

private:
    Identity requireUser(std::int64_t id, bool staysAdmin);
    /// Of a new password, if there is one.
    Task<std::string> hash(const std::optional<std::string>& password);
    Task<Identity> verify(std::string name, std::string password, std::string address);
    void requireSetupToken(const std::string& token) const;
    Session open(const Identity& user);

    AccountStore& store_;
    Executor& executor_;
    AttemptLimiter limiter_;
    std::string setupToken_;
};

}  // namespace spinneret::accounts
