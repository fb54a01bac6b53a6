#include "server/features/accounts/accounts.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/runtime/secrets.h"
#include "core/runtime/wall_clock.h"
#include "core/text/strings.h"
#include "server/model/problem.h"

namespace spinneret::accounts {
namespace {

constexpr std::size_t kShortestPassword = 8;

}  // namespace

void requireSoundPassword(const std::string& password) {
    if (password.size() < kShortestPassword) {
        throw Problem(HttpStatus::Unprocessable,
                      fmt::format("The password needs at least {} characters.", kShortestPassword));
    }
}

Identity addNewUser(AccountStore& store, const std::string& name, Role role,
                    const std::string& passwordHash) {
    if (store.findUser(name)) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("There is a user {} already.", text::quote(name)));
    }
    return store.addUser(name, role, passwordHash);
}

Accounts::Accounts(AccountStore& store, Executor& executor)
    : store_(store),
      executor_(executor),
      setupToken_(store.hasUsers() ? "" : secrets::randomToken()) {}

std::optional<Identity> Accounts::identify(const Credentials& credentials) {
    if (!credentials.apiKey.empty()) {
        return store_.findKey(credentials.apiKey);
    }
    if (!credentials.sessionToken.empty()) {
        return store_.findSession(credentials.sessionToken);
    }
    return std::nullopt;
}

Task<Session> Accounts::createFirstAdmin(std::string token, std::string name,
                                         std::string password) {
    requireSetupToken(token);
    const std::string hashed = co_await hash(password);
    // Another request may have used the link while this password was being hashed.
    requireSetupToken(token);
    const Identity admin = addNewUser(store_, name, Role::Admin, hashed);
    setupToken_.clear();
    co_return open(admin);
}

Task<Session> Accounts::signIn(std::string name, std::string password, std::string address) {
    const Identity user = co_await verify(name, password, address);
    co_return open(user);
}

Task<Session> Accounts::changeOwnPassword(std::string name, std::string password,
                                          std::string newPassword, std::string address) {
    const std::string hashed = co_await hash(newPassword);
    const Identity user = co_await verify(name, password, address);
    store_.setPassword(user.id, hashed);
    co_return open(user);
}

Task<Identity> Accounts::addUser(std::string name, Role role, std::string password) {
    const std::string hashed = co_await hash(password);
    co_return addNewUser(store_, name, role, hashed);
}

Task<Identity> Accounts::changeUser(std::int64_t id, std::optional<Role> role,
                                    std::optional<std::string> password) {
    const std::string hashed = co_await hash(password);
    Identity user = requireUser(id, role.value_or(Role::Admin) == Role::Admin);
    if (password) {
        store_.setPassword(id, hashed);
    }
    user.role = role.value_or(user.role);
    store_.setRole(id, user.role);
    co_return user;
}

void Accounts::removeUser(std::int64_t id) {
    store_.deleteUser(requireUser(id, false).id);
}

Identity Accounts::requireUser(std::int64_t id, bool staysAdmin) {
    const std::vector<Identity> users = store_.loadUsers();
    const auto user = std::ranges::find(users, id, &Identity::id);
    if (user == users.end()) {
        throw Problem(HttpStatus::NotFound, fmt::format("There is no user {}.", id));
    }
    if (!staysAdmin && user->role == Role::Admin &&
        std::ranges::count(users, Role::Admin, &Identity::role) == 1) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} is the only admin. Make another one first.", user->name));
    }
    return *user;
}

Task<std::string> Accounts::hash(const std::optional<std::string>& password) {
    if (password) {
        requireSoundPassword(*password);
    }
    return executor_.run(WorkPriority::Request,
                         [password] { return password ? secrets::hashPassword(*password) : ""; });
}

Task<Identity> Accounts::verify(std::string name, std::string password, std::string address) {
    if (!limiter_.begin(address, Clock::now())) {
        throw Problem(HttpStatus::TooManyRequests,
                      fmt::format("The limit is {} wrong passwords a minute. Wait, then try again.",
                                  AttemptLimiter::kAttempts));
    }
    if (!store_.hasUsers()) {
        throw Problem(HttpStatus::Unauthorized,
                      "There is no account yet. Open the one-time link that Spinneret printed when "
                      "it started.");
    }
    const auto user = store_.findUser(name);
    const auto check = [user, password] {
        if (user) {
            return secrets::verifyPassword(user->passwordHash, password);
        }
        // An unknown name must take as long as a wrong password.
        secrets::hashPassword(password);
        return false;
    };
    const bool isRight = co_await executor_.run(WorkPriority::Request, check);
    if (!user || !isRight) {
        throw Problem(HttpStatus::Unauthorized, "The name or the password is wrong.");
    }
    limiter_.forgive(address);
    co_return user->identity;
}

void Accounts::requireSetupToken(const std::string& token) const {
    // A user may also have been made on the command line, or with a key.
    if (setupToken_.empty() || store_.hasUsers()) {
        throw Problem(HttpStatus::Forbidden, "This link has been used already. Sign in instead.");
    }
    if (!secrets::areEqual(token, setupToken_)) {
        throw Problem(
            HttpStatus::Forbidden,
            "This link is not valid. Use the one that Spinneret printed at its last start.");
    }
}

Session Accounts::open(const Identity& user) {
    return {user, store_.openSession(user.id, unixNow() + kSessionSeconds)};
}

}  // namespace spinneret::accounts
