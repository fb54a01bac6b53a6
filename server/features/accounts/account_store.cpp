#include "server/features/accounts/account_store.h"

#include "core/runtime/secrets.h"
#include "core/runtime/wall_clock.h"

namespace spinneret::accounts {
namespace {

Identity readIdentity(store::Row& row) {
    return {row.integer(), row.text(), kRoleNames.find(row.text()).value_or(Role::Viewer)};
}

std::optional<Identity> findIdentity(store::Database& database, const std::string& sql,
                                     store::Parameters parameters) {
    std::optional<Identity> found;
    database.query(sql, parameters, [&](store::Row& row) { found = readIdentity(row); });
    return found;
}

}  // namespace

bool AccountStore::hasUsers() {
    return findIdentity(database_, "SELECT id, name, role FROM users LIMIT 1", {}).has_value();
}

Identity AccountStore::addUser(const std::string& name, Role role, std::string_view passwordHash) {
    const std::int64_t id = database_.insert(
        "INSERT INTO users (name, role, password_hash, created_at) VALUES (?, ?, ?, ?)",
        {name, kRoleNames(role), passwordHash, unixNow()});
    return {id, name, role};
}

std::optional<User> AccountStore::findUser(std::string_view name) {
    std::optional<User> found;
    database_.query("SELECT id, name, role, password_hash FROM users WHERE name = ?", {name},
                    [&](store::Row& row) {
                        found = User{readIdentity(row), row.text()};
                    });
    return found;
}

std::vector<Identity> AccountStore::loadUsers() {
    std::vector<Identity> users;
    database_.query("SELECT id, name, role FROM users ORDER BY id", {},
                    [&](store::Row& row) { users.push_back(readIdentity(row)); });
    return users;
}

void AccountStore::setRole(std::int64_t user, Role role) {
    database_.run("UPDATE users SET role = ? WHERE id = ?", {kRoleNames(role), user});
}

void AccountStore::setPassword(std::int64_t user, std::string_view passwordHash) {
    database_.transaction([&] {
        database_.run("UPDATE users SET password_hash = ? WHERE id = ?", {passwordHash, user});
        database_.run("DELETE FROM sessions WHERE user = ?", {user});
    });
}

void AccountStore::deleteUser(std::int64_t user) {
    database_.run("DELETE FROM users WHERE id = ?", {user});
}

std::string AccountStore::openSession(std::int64_t user, std::int64_t expiresAt) {
    std::string token = secrets::randomToken();
    database_.transaction([&] {
        database_.run("DELETE FROM sessions WHERE expires_at <= ?", {unixNow()});
        database_.run("INSERT INTO sessions (token_hash, user, expires_at) VALUES (?, ?, ?)",
                      {secrets::hashToken(token), user, expiresAt});
    });
    return token;
}

std::optional<Identity> AccountStore::findSession(std::string_view token) {
    return findIdentity(database_,
                        "SELECT id, name, role FROM sessions JOIN users ON id = user"
                        " WHERE token_hash = ? AND expires_at > ?",
                        {secrets::hashToken(token), unixNow()});
}

void AccountStore::closeSession(std::string_view token) {
    database_.run("DELETE FROM sessions WHERE token_hash = ?", {secrets::hashToken(token)});
}

NewKey AccountStore::addKey(const std::string& name, Role role) {
    const std::string secret = secrets::randomToken();
    const std::int64_t id = database_.insert(
        "INSERT INTO api_keys (name, role, key_hash, created_at) VALUES (?, ?, ?, ?)",
        {name, kRoleNames(role), secrets::hashToken(secret), unixNow()});
    return {{id, name, role}, secret};
}

std::optional<Identity> AccountStore::findKey(std::string_view secret) {
    std::optional<Identity> key;
    std::int64_t lastUsedAt = 0;
    database_.query("SELECT id, name, role, last_used_at FROM api_keys WHERE key_hash = ?",
                    {secrets::hashToken(secret)}, [&](store::Row& row) {
                        key = readIdentity(row);
                        key->isKey = true;
                        lastUsedAt = row.integer();
                    });
    // Not for each request, which would each wait for the disk.
    if (key && std::abs(unixNow() - lastUsedAt) >= 60) {
        try {
            database_.run("UPDATE api_keys SET last_used_at = ? WHERE id = ?",
                          {unixNow(), key->id});
        } catch (const std::exception&) {
            // A full disk must not lock anyone out of the emergency stop.
            return key;
        }
    }
    return key;
}

std::optional<std::string> AccountStore::findKeyHash(std::int64_t id) {
    std::optional<std::string> hash;
    database_.query("SELECT key_hash FROM api_keys WHERE id = ?", {id},
                    [&](store::Row& row) { hash = row.text(); });
    return hash;
}

std::vector<ApiKey> AccountStore::loadKeys() {
    std::vector<ApiKey> keys;
    database_.query("SELECT id, name, role, created_at, last_used_at FROM api_keys ORDER BY id", {},
                    [&](store::Row& row) {
                        keys.push_back({readIdentity(row), row.integer(), row.optionalInteger()});
                    });
    return keys;
}

bool AccountStore::deleteKey(std::int64_t id) {
    return database_.run("DELETE FROM api_keys WHERE id = ?", {id}) > 0;
}

}  // namespace spinneret::accounts
