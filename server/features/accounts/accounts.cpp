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

store::Identity addNewUser(store::Database& database, const std::string& name, store::Role role,
                           const std::string& passwordHash) {
    if (store::findUser(database, name)) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("There is a user {} already.", text::quote(name)));
    }
    return store::addUser(database, name, role, passwordHash);
}

Accounts::Accounts(store::Database& database, Workers& workers)
    : database_(database),
      workers_(workers),
      setupToken_(store::hasUsers(database) ? "" : secrets::randomToken()) {}

std::optional<store::Identity> Accounts::identify(const Credentials& credentials) {
    if (!credentials.apiKey.empty()) {
        return store::findKey(database_, credentials.apiKey);
    }
    if (!credentials.sessionToken.empty()) {
        return store::findSession(database_, credentials.sessionToken);
    }
    return std::nullopt;
}

void Accounts::createFirstAdmin(const std::string& token, const std::string& name,
                                const std::string& password, Then then) {
    requireSetupToken(token);
    hash(password, [this, token, name, then = std::move(then)](const Outcome<std::string>& hashed) {
        then([&] {
            // Another request may have used the link while this password was being hashed.
            requireSetupToken(token);
            const auto admin = addNewUser(database_, name, store::Role::Admin, hashed.get());
            setupToken_.clear();
            return open(admin);
        });
    });
}

void Accounts::signIn(const std::string& name, const std::string& password,
                      const std::string& address, Then then) {
    verify(name, password, address, [this, then = std::move(then)](const auto& verified) {
        then([&] { return open(verified()); });
    });
}

void Accounts::changeOwnPassword(const std::string& name, const std::string& password,
                                 const std::string& newPassword, const std::string& address,
                                 Then then) {
    hash(newPassword, [this, name, password, address,
                       then = std::move(then)](const Outcome<std::string>& hashed) {
        const auto change = [this, hashed, then](const auto& verified) {
            then([&] {
                const store::Identity user = verified();
                store::setPassword(database_, user.id, hashed.get());
                return open(user);
            });
        };
        try {
            verify(name, password, address, change);
        } catch (const Problem& problem) {
            then([&]() -> Session { throw Problem(problem); });
        }
    });
}

void Accounts::addUser(const std::string& name, store::Role role, const std::string& password,
                       ThenUser then) {
    hash(password, [this, name, role, then = std::move(then)](const Outcome<std::string>& hashed) {
        then([&] { return addNewUser(database_, name, role, hashed.get()); });
    });
}

void Accounts::changeUser(std::int64_t id, std::optional<store::Role> role,
                          const std::optional<std::string>& password, ThenUser then) {
    hash(password, [this, id, role, then = std::move(then)](const Outcome<std::string>& hashed) {
        then([&] {
            store::Identity user =
                requireUser(id, role.value_or(store::Role::Admin) == store::Role::Admin);
            if (!hashed.get().empty()) {
                store::setPassword(database_, id, hashed.get());
            }
            user.role = role.value_or(user.role);
            store::setRole(database_, id, user.role);
            return user;
        });
    });
}

void Accounts::removeUser(std::int64_t id) {
    store::deleteUser(database_, requireUser(id, false).id);
}

store::Identity Accounts::requireUser(std::int64_t id, bool staysAdmin) {
    const std::vector<store::Identity> users = store::loadUsers(database_);
    const auto user = std::ranges::find(users, id, &store::Identity::id);
    if (user == users.end()) {
        throw Problem(HttpStatus::NotFound, fmt::format("There is no user {}.", id));
    }
    if (!staysAdmin && user->role == store::Role::Admin &&
        std::ranges::count(users, store::Role::Admin, &store::Identity::role) == 1) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} is the only admin. Make another one first.", user->name));
    }
    return *user;
}

void Accounts::hash(const std::optional<std::string>& password,
                    std::function<void(Outcome<std::string>)> then) {
    if (password) {
        requireSoundPassword(*password);
    }
    workers_.run<std::string>(
        [password] { return password ? secrets::hashPassword(*password) : ""; }, std::move(then));
}

void Accounts::verify(const std::string& name, const std::string& password,
                      const std::string& address, ThenUser then) {
    if (!limiter_.begin(address, Clock::now())) {
        throw Problem(HttpStatus::TooManyRequests,
                      fmt::format("The limit is {} wrong passwords a minute. Wait, then try again.",
                                  AttemptLimiter::kAttempts));
    }
    if (!store::hasUsers(database_)) {
        throw Problem(HttpStatus::Unauthorized,
                      "There is no account yet. Open the one-time link that Spinneret printed when "
                      "it started.");
    }
    const auto user = store::findUser(database_, name);
    const auto check = [user, password] {
        if (user) {
            return secrets::verifyPassword(user->passwordHash, password);
        }
        // An unknown name must take as long as a wrong password.
        secrets::hashPassword(password);
        return false;
    };
    workers_.run<bool>(
        check, [this, user, address, then = std::move(then)](const Outcome<bool>& right) {
            then([&] {
                if (!user || !right.get()) {
                    throw Problem(HttpStatus::Unauthorized, "The name or the password is wrong.");
                }
                limiter_.forgive(address);
                return user->identity;
            });
        });
}

void Accounts::requireSetupToken(const std::string& token) const {
    // A user may also have been made on the command line, or with a key.
    if (setupToken_.empty() || store::hasUsers(database_)) {
        throw Problem(HttpStatus::Forbidden, "This link has been used already. Sign in instead.");
    }
    if (!secrets::areEqual(token, setupToken_)) {
        throw Problem(
            HttpStatus::Forbidden,
            "This link is not valid. Use the one that Spinneret printed at its last start.");
    }
}

Session Accounts::open(const store::Identity& user) {
    return {user, store::openSession(database_, user.id, unixNow() + kSessionSeconds)};
}

}  // namespace spinneret::accounts
