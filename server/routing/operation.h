#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "server/features/accounts/accounts.h"
#include "server/features/accounts/application_keys.h"
#include "server/features/library/library.h"
#include "server/fleet/fleet.h"
#include "server/http/messages.h"
#include "server/model/params.h"
#include "server/model/problem.h"

namespace spinneret::cameras {
class Cameras;
class TimelapseStore;
}  // namespace spinneret::cameras

namespace spinneret::fleet {
class Previews;
}  // namespace spinneret::fleet

namespace spinneret::http {
class Transfers;
}  // namespace spinneret::http

namespace spinneret::integrations {
class Mqtt;
class Webhooks;
}  // namespace spinneret::integrations

namespace spinneret::resin {
class Analyses;
}  // namespace spinneret::resin

namespace spinneret::api {

/// What operations work on. All of it belongs to the main loop.
struct Services {
    store::DataFolder& data;
    accounts::Accounts& accounts;
    fleet::Fleet& fleet;
    Workers& workers;
    const ServerConfig& config;
    library::Library& library;
    accounts::ApplicationKeys& applications;
    cameras::Cameras& cameras;
    cameras::TimelapseStore& timelapses;
    integrations::Webhooks& webhooks;
    integrations::Mqtt& mqtt;
    fleet::Previews& previews;
    http::Transfers& transfers;
    resin::Analyses& resin;
};

/// One call of an operation, over HTTP or the WebSocket.
struct Call {
    Params params;
    accounts::Credentials credentials;
    std::optional<store::Identity> caller;
    std::string address;
    /// The files of a multipart request.
    std::shared_ptr<fleet::Upload> upload;
};

struct Download {
    std::shared_ptr<SeekableSource> content;
    std::uint64_t size = 0;
    /// To save it under. Empty for what a page shows or reads itself.
    std::string name;
    std::string type = "text/plain; charset=utf-8";
};

/// A body with no end of its own. Only HTTP can carry it.
struct Feed {
    std::string type;
    http::Feeder feeder;
};

struct Result {
    /// JSON text.
    std::string body = "{}";
    HttpStatus status = HttpStatus::Ok;
    /// Sent in the place of the body.
    std::optional<Download> download;
    /// A new session cookie. An empty one removes it.
    std::optional<std::string> session;
    std::vector<std::pair<std::string, std::string>> headers;
    std::optional<Feed> feed;
};

/// Ends a call. The function that it is given returns the result, or throws the refusal.
using Reply = std::function<void(const std::function<Result()>&)>;

/// A row of the one table that both HTTP and the WebSocket serve from.
struct Operation {
    /// The JSON-RPC method, and the operationId in openapi.json.
    std::string_view name;
    std::string_view method;
    /// Below /api/v1. `{id}` stands for a number.
    std::string_view path;
    /// The least role that may call it. Absent if it needs no sign-in.
    std::optional<store::Role> role;
    /// Either throws, or calls the reply once, now or later.
    void (*handler)(Services&, Call&, const Reply&);

    /// It takes a job's files, and changes nothing.
    bool isPreview() const {
        return name.starts_with("previews.");
    }
};

std::span<const Operation> operations();

/// Null if there is none.
const Operation* findOperation(std::string_view name);

/// Finds out who the caller is. Throws Problem unless they have at least `role`.
void authorize(Services& services, Call& call, std::optional<store::Role> role);

/// A reply that first enters the call in the audit trail, if it changes anything and succeeds.
Reply audited(Services& services, const Operation& operation, const Call& call, Reply reply);

}  // namespace spinneret::api
