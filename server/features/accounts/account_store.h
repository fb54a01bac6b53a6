#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/model/identity.h"
#include "server/store/database.h"

namespace spinneret::accounts {

struct User {
    Identity identity;
    std::string passwordHash;
};

struct ApiKey {
    Identity identity;
    std::int64_t createdAt = 0;
    /// To the minute.
    std::optional<std::int64_t> lastUsedAt;
};

struct NewKey {
    Identity identity;
    /// Shown once: only its hash is stored.
    std::string secret;
};

/// Users, their sessions, and API keys.
class AccountStore {
public:
    explicit AccountStore(store::Database& database) : database_(database) {}

    bool hasUsers();
    Identity addUser(const std::string& name, Role role, std::string_view passwordHash);
    std::optional<User> findUser(std::string_view name);
    std::vector<Identity> loadUsers();
    void setRole(std::int64_t user, Role role);
    /// Ends all of the user's sessions.
    void setPassword(std::int64_t user, std::string_view passwordHash);
    void deleteUser(std::int64_t user);
    /// Returns the session's token. Only its hash is stored.
    std::string openSession(std::int64_t user, std::int64_t expiresAt);
    std::optional<Identity> findSession(std::string_view token);
    void closeSession(std::string_view token);
    NewKey addKey(const std::string& name, Role role);
    /// Also notes that it has been used.
    std::optional<Identity> findKey(std::string_view secret);
    std::optional<std::string> findKeyHash(std::int64_t id);
    std::vector<ApiKey> loadKeys();
    /// Returns false if there is no such key.
    bool deleteKey(std::int64_t id);

private:
    store::Database& database_;
};

}  // namespace spinneret::accounts
