#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/names.h"
#include "server/store/database.h"

namespace spinneret::store {

/// Each role may do all that the ones before it may.
enum class Role { Viewer, Operator, Admin };
inline constexpr EnumNames<Role, 3> kRoleNames{{"viewer", "operator", "admin"}};

/// A user or an API key.
struct Identity {
    std::int64_t id = 0;
    std::string name;
    Role role = Role::Viewer;
    bool isKey = false;
};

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

bool hasUsers(Database& database);
Identity addUser(Database& database, const std::string& name, Role role,
                 std::string_view passwordHash);
std::optional<User> findUser(Database& database, std::string_view name);
std::vector<Identity> loadUsers(Database& database);
void setRole(Database& database, std::int64_t user, Role role);
/// Ends all of the user's sessions.
void setPassword(Database& database, std::int64_t user, std::string_view passwordHash);
void deleteUser(Database& database, std::int64_t user);

/// Returns the session's token. Only its hash is stored.
std::string openSession(Database& database, std::int64_t user, std::int64_t expiresAt);
std::optional<Identity> findSession(Database& database, std::string_view token);
void closeSession(Database& database, std::string_view token);

struct NewKey {
    Identity identity;
    /// Shown once: only its hash is stored.
    std::string secret;
};

NewKey addKey(Database& database, const std::string& name, Role role);
/// Also notes that it has been used.
std::optional<Identity> findKey(Database& database, std::string_view secret);
std::optional<std::string> findKeyHash(Database& database, std::int64_t id);
std::vector<ApiKey> loadKeys(Database& database);

/// Returns false if there is no such key.
bool deleteKey(Database& database, std::int64_t id);

}  // namespace spinneret::store
