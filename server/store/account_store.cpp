#include "server/store/account_store.h"

#include "server/support/secrets.h"
#include "server/support/wall_clock.h"

namespace spinneret::store {
namespace {

Identity readIdentity(Row& row) {
    return {row.integer(), row.text(), kRoleNames.find(row.text()).value_or(Role::Viewer)};
}

std::optional<Identity> findIdentity(Database& database, const std::string& sql,
                                     Parameters parameters) {
    std::optional<Identity> found;
    database.query(sql, parameters, [&](Row& row) { found = readIdentity(row); });
    return found;
}

}  // namespace

bool hasUsers(Database& database) {
    return findIdentity(database, "SELECT id, name, role FROM users LIMIT 1", {}).has_value();
}

Identity addUser(Database& database, const std::string& name, Role role,
                 std::string_view passwordHash) {
    const std::int64_t id = database.insert(
        "INSERT INTO users (name, role, password_hash, created_at) VALUES (?, ?, ?, ?)",
        {name, kRoleNames(role), passwordHash, unixNow()});
    return {id, name, role};
}

std::optional<User> findUser(Database& database, std::string_view name) {
    std::optional<User> found;
    database.query("SELECT id, name, role, password_hash FROM users WHERE name = ?", {name},
                   [&](Row& row) {
                       found = User{readIdentity(row), row.text()};
                   });
    return found;
}

std::string openSession(Database& database, std::int64_t user, std::int64_t expiresAt) {
    std::string token = secrets::randomToken();
    database.transaction([&] {
        database.run("DELETE FROM sessions WHERE expires_at <= ?", {unixNow()});
        database.run("INSERT INTO sessions (token_hash, user, expires_at) VALUES (?, ?, ?)",
                     {secrets::hashToken(token), user, expiresAt});
    });
    return token;
}

std::optional<Identity> findSession(Database& database, std::string_view token) {
    return findIdentity(database,
                        "SELECT id, name, role FROM sessions JOIN users ON id = user"
                        " WHERE token_hash = ? AND expires_at > ?",
                        {secrets::hashToken(token), unixNow()});
}

void closeSession(Database& database, std::string_view token) {
    database.run("DELETE FROM sessions WHERE token_hash = ?", {secrets::hashToken(token)});
}

NewKey addKey(Database& database, const std::string& name, Role role) {
    const std::string secret = secrets::randomToken();
    const std::int64_t id = database.insert(
        "INSERT INTO api_keys (name, role, key_hash, created_at) VALUES (?, ?, ?, ?)",
        {name, kRoleNames(role), secrets::hashToken(secret), unixNow()});
    return {{id, name, role}, secret};
}

std::optional<Identity> findKey(Database& database, std::string_view secret) {
    return findIdentity(database, "SELECT id, name, role FROM api_keys WHERE key_hash = ?",
                        {secrets::hashToken(secret)});
}

std::vector<ApiKey> loadKeys(Database& database) {
    std::vector<ApiKey> keys;
    database.query("SELECT id, name, role, created_at FROM api_keys ORDER BY id", {},
                   [&](Row& row) {
                       keys.push_back({readIdentity(row), row.integer()});
                   });
    return keys;
}

bool deleteKey(Database& database, std::int64_t id) {
    return database.run("DELETE FROM api_keys WHERE id = ?", {id}) > 0;
}

}  // namespace spinneret::store
