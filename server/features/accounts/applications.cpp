#include "server/features/accounts/applications.h"

#include <algorithm>

#include "core/text/strings.h"
#include "server/model/problem.h"
#include "core/runtime/secrets.h"

namespace spinneret::auth {
namespace {

// As in OctoPrint.
constexpr std::chrono::seconds kLongestSilence{5};
constexpr std::chrono::minutes kLongestWait{10};
constexpr std::size_t kMostRequests = 100;

/// An admin may decide for anyone, because a program may be given a name that has no account.
/// A lesser key may not, or it could make itself heirs that outlive its revocation.
bool mayDecide(const store::Identity& person, const Applications::Request& request) {
    const bool isAsked =
        request.user.empty() || text::toLower(request.user) == text::toLower(person.name);
    return !request.granted && (person.role == store::Role::Admin || (isAsked && !person.isKey));
}

[[noreturn]] void refuseAsGone() {
    throw Problem(Status::NotFound, "This request for a key has been answered, or has expired.");
}

}  // namespace

const Applications::Request& Applications::ask(const std::string& application,
                                               const std::string& user,
                                               const std::string& address) {
    dropExpired();
    const serial::Time now = serial::Clock::now();
    if (requests_.size() >= kMostRequests || !limiter_.begin(address, now)) {
        throw Problem(Status::TooManyRequests, "Too many keys have been asked for. Wait a minute.");
    }
    return requests_.emplace_back(Request{++lastId_, application, user, address,
                                          secrets::randomToken(), secrets::randomToken(), now,
                                          now});
}

std::optional<std::string> Applications::poll(const std::string& programToken) {
    dropExpired();
    const auto request = std::ranges::find_if(requests_, [&](const Request& open) {
        return secrets::areEqual(open.programToken, programToken);
    });
    if (request == requests_.end()) {
        refuseAsGone();
    }
    request->polledAt = serial::Clock::now();
    if (!request->granted) {
        return std::nullopt;
    }
    // Made only now, so that no key exists which nobody has fetched.
    std::string key = store::addKey(database_, request->application, store::Role::Operator).secret;
    requests_.erase(request);
    return key;
}

std::list<Applications::Request> Applications::openTo(const store::Identity& person) {
    dropExpired();
    std::list<Request> open = requests_;
    std::erase_if(open, [&](const Request& request) { return !mayDecide(person, request); });
    return open;
}

void Applications::decide(std::int64_t id, const store::Identity& person, bool granted) {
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

void Applications::dropExpired() {
    const serial::Time now = serial::Clock::now();
    std::erase_if(requests_, [&](const Request& request) {
        return now - request.polledAt > kLongestSilence || now - request.askedAt > kLongestWait;
    });
}

}  // namespace spinneret::auth
