#include "server/auth/accounts.h"

#include <fmt/core.h>

#include "server/support/problem.h"
#include "server/support/secrets.h"
#include "server/support/wall_clock.h"

namespace spinneret::auth {
namespace {

constexpr std::size_t kShortestPassword = 8;

}  // namespace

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
    if (password.size() < kShortestPassword) {
        throw Problem(Status::Unprocessable,
                      fmt::format("The password needs at least {} characters.", kShortestPassword));
    }
    workers_.run<std::string>(
        [password] { return secrets::hashPassword(password); },
        [this, token, name, then = std::move(then)](const Outcome<std::string>& hash) {
            then([&] {
                // Another request may have used the link while this password was being hashed.
                requireSetupToken(token);
                const auto admin = store::addUser(database_, name, store::Role::Admin, hash.get());
                setupToken_.clear();
                return open(admin);
            });
        });
}

void Accounts::signIn(const std::string& name, const std::string& password,
                      const std::string& address, Then then) {
    if (!limiter_.begin(address, serial::Clock::now())) {
        throw Problem(Status::TooManyRequests,
                      fmt::format("The limit is {} wrong passwords a minute. Wait, then try again.",
                                  AttemptLimiter::kAttempts));
    }
    if (!setupToken_.empty()) {
        throw Problem(Status::Unauthorized,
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
                    throw Problem(Status::Unauthorized, "The name or the password is wrong.");
                }
                limiter_.forgive(address);
                return open(user->identity);
            });
        });
}

void Accounts::requireSetupToken(const std::string& token) const {
    if (setupToken_.empty()) {
        throw Problem(Status::Forbidden, "This link has been used already. Sign in instead.");
    }
    // Comparing hashes keeps the time taken from giving the token away.
    if (secrets::hashToken(token) != secrets::hashToken(setupToken_)) {
        throw Problem(
            Status::Forbidden,
            "This link is not valid. Use the one that Spinneret printed at its last start.");
    }
}

Session Accounts::open(const store::Identity& user) {
    return {user, store::openSession(database_, user.id, unixNow() + kSessionSeconds)};
}

}  // namespace spinneret::auth
