#include "server/features/accounts/application_keys.h"

#include <algorithm>

#include "core/runtime/secrets.h"
#include "core/text/strings.h"
#include "server/model/problem.h"

namespace spinneret::accounts {
namespace {

// As in OctoPrint.
constexpr std::chrono::seconds kLongestSilence{5};
constexpr std::chrono::minutes kLongestWait{10};
constexpr std::size_t kMostRequests = 100;

/// An admin may decide for anyone, because a program may be given a name that has no account.
/// A lesser key may not, or it could make itself heirs that outlive its revocation.
bool mayDecide(const Identity& person, const ApplicationKeys::Request& request) {
    const bool isAsked =
        request.user.empty() || text::toLower(request.user) == text::toLower(person.name);
    return !request.granted && (person.role == Role::Admin || (isAsked && !person.isKey));
}

[[noreturn]] void refuseAsGone() {
    throw Problem(HttpStatus::NotFound,
                  "This request for a key has been answered, or has expired.");
}

}  // namespace

const ApplicationKeys::Request& ApplicationKeys::ask(const std::string& application,
                                                     const std::string& user,
                                                     const std::string& address) {
    dropExpired();
    const Time now = Clock::now();
    if (requests_.size() >= kMostRequests || !limiter_.begin(address, now)) {
        throw Problem(HttpStatus::TooManyRequests,
                      "Too many keys have been asked for. Wait a minute.");
    }
    return requests_.emplace_back(Request{++lastId_, application, user, address,
                                          secrets::randomToken(), secrets::randomToken(), now,
                                          now});
}

std::optional<std::string> ApplicationKeys::poll(const std::string& programToken) {
    dropExpired();
    const auto request = std::ranges::find_if(requests_, [&](const Request& open) {
        return secrets::areEqual(open.programToken, programToken);
    });
    if (request == requests_.end()) {
        refuseAsGone();
    }
    request->polledAt = Clock::now();
    if (!request->granted) {
        return std::nullopt;
    }
    // Made only now, so that no key exists which nobody has fetched.
    std::string key = store_.addKey(request->application, Role::Operator).secret;
    requests_.erase(request);
    return key;
}

std::list<ApplicationKeys::Request> ApplicationKeys::openTo(const Identity& person) {
    dropExpired();
    std::list<Request> open = requests_;
    std::erase_if(open, [&](const Request& request) { return !mayDecide(person, request); });
    return open;
}

void ApplicationKeys::decide(std::int64_t id, const Identity& person, bool granted) {
    dropExpired();
    const auto request = std::ranges::find(requests_, id, &Request::id);
    if (request == requests_.end() || !mayDecide(person, *request)) {
        refuseAsGone();
    }
    if (granted) {
        request->granted = true;
    } else {
        requests_.erase(request);
    }
}

void ApplicationKeys::dropExpired() {
    const Time now = Clock::now();
    std::erase_if(requests_, [&](const Request& request) {
        return now - request.polledAt > kLongestSilence || now - request.askedAt > kLongestWait;
    });
}

}  // namespace spinneret::accounts
