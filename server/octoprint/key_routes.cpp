#include <nlohmann/json.hpp>

#include "core/runtime/secrets.h"
#include "server/octoprint/routes.h"

namespace spinneret::octoprint {

Result probeKeys(const RequestContext&) {
    return noContent();
}

Result askForKey(const RequestContext& context) {
    const Params& params = context.params();
    const bool named = params.has("user") && !params.document("user").empty();
    const auto& request = context.services.applications.ask(
        params.label("app"), named ? params.label("user") : "", context.call.address);
    const std::string keys = context.base + "/plugin/appkeys/";
    return {.body = dumpJson({{"app_token", request.programToken},
                              {"auth_dialog", keys + "auth/" + request.programToken}}),
            .status = HttpStatus::Created,
            .headers = {{"Location", keys + "request/" + request.programToken}}};
}

Result pollForKey(const RequestContext& context) {
    if (const auto key = context.services.applications.poll(context.rest)) {
        return {dumpJson({{"api_key", *key}})};
    }
    return {dumpJson({{"message", "Awaiting decision"}}), HttpStatus::Accepted};
}

/// The page shows each open request to anyone who may decide it.
Result openApproval(const RequestContext&) {
    return {.status = HttpStatus::Found, .headers = {{"Location", "/"}}};
}

Result decideOnKey(const RequestContext& context) {
    const Identity person = context.call.caller.value_or(Identity{});
    std::int64_t id = 0;
    for (const auto& request : context.services.applications.openTo(person)) {
        id = secrets::areEqual(request.userToken, context.rest) ? request.id : id;
    }
    context.services.applications.decide(id, person, context.says("decision"));
    return noContent();
}

}  // namespace spinneret::octoprint
