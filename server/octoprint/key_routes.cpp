#include <nlohmann/json.hpp>

#include "server/octoprint/routes.h"
#include "core/runtime/secrets.h"

namespace spinneret::octoprint {

Result probeKeys(const Visit&) {
    return {"", Status::NoContent};
}

Result askForKey(const Visit& visit) {
    const api::Params& params = visit.params();
    const bool named = params.has("user") && !params.document("user").empty();
    const auto& request = visit.services.applications.ask(
        params.label("app"), named ? params.label("user") : "", visit.call.address);
    const std::string keys = visit.base + "/plugin/appkeys/";
    return {.body = dumpJson({{"app_token", request.programToken},
                              {"auth_dialog", keys + "auth/" + request.programToken}}),
            .status = Status::Created,
            .headers = {{"Location", keys + "request/" + request.programToken}}};
}

Result pollForKey(const Visit& visit) {
    if (const auto key = visit.services.applications.poll(visit.rest)) {
        return {dumpJson({{"api_key", *key}})};
    }
    return {dumpJson({{"message", "Awaiting decision"}}), Status::Accepted};
}

/// The page shows each open request to anyone who may decide it.
Result openApproval(const Visit&) {
    return {.status = Status::Found, .headers = {{"Location", "/"}}};
}

Result decideOnKey(const Visit& visit) {
    const store::Identity person = visit.call.caller.value_or(store::Identity{});
    std::int64_t id = 0;
    for (const auto& request : visit.services.applications.openTo(person)) {
        id = secrets::areEqual(request.userToken, visit.rest) ? request.id : id;
    }
    visit.services.applications.decide(id, person, visit.says("decision"));
    return {"", Status::NoContent};
}

}  // namespace spinneret::octoprint
