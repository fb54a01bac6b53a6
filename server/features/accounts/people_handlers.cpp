#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/api/handlers.h"
#include "server/features/accounts/audit_store.h"
#include "server/features/printers/views.h"

namespace spinneret::api {
namespace {

accounts::Accounts::ThenUser replyWithUser(const Reply& reply, HttpStatus status) {
    return [reply, status](const std::function<store::Identity()>& change) {
        reply([&] { return Result{dumpJson(viewIdentity(change())), status}; });
    };
}

}  // namespace

store::Role readRole(const Params& params) {
    const auto role = store::kRoleNames.find(params.text("role"));
    if (!role) {
        throw Problem(HttpStatus::Unprocessable, "role must be viewer, operator or admin.");
    }
    return *role;
}

Result listUsers(Services& services, Call&) {
    Json users = Json::array();
    for (const store::Identity& user : store::loadUsers(services.data.database())) {
        users.push_back(viewIdentity(user));
    }
    return {dumpJson(users)};
}

void createUser(Services& services, Call& call, const Reply& reply) {
    const Params& params = call.params;
    services.accounts.addUser(params.label("name"), readRole(params), params.text("password"),
                              replyWithUser(reply, HttpStatus::Created));
}

void updateUser(Services& services, Call& call, const Reply& reply) {
    const Params& params = call.params;
    params.refuseOthersThan({"id", "role", "password"});
    services.accounts.changeUser(
        params.id(), params.has("role") ? std::optional(readRole(params)) : std::nullopt,
        params.has("password") ? std::optional(params.text("password")) : std::nullopt,
        replyWithUser(reply, HttpStatus::Ok));
}

Result deleteUser(Services& services, Call& call) {
    services.accounts.removeUser(call.params.id());
    return {};
}

Result listAudit(Services& services, Call& call) {
    const Params& params = call.params;
    Json entries = Json::array();
    for (const store::AuditEntry& entry : store::loadAudit(
             services.data.database(), params.has("before") ? params.id("before") : INT64_MAX,
             pageLimit(params))) {
        entries.push_back({{"id", entry.id},
                           {"time", entry.time},
                           {"actor", entry.actor},
                           {"byKey", entry.byKey},
                           {"address", entry.address},
                           {"action", entry.action},
                           {"details", parseJson(entry.details)}});
    }
    return {dumpJson(entries)};
}

Result listApplications(Services& services, Call& call) {
    Json requests = Json::array();
    for (const auto& request :
         services.applications.openTo(call.caller.value_or(store::Identity{}))) {
        requests.push_back({{"id", request.id},
                            {"application", request.application},
                            {"address", request.address},
                            {"userToken", request.userToken}});
    }
    return {dumpJson(requests)};
}

Result decideApplication(Services& services, Call& call) {
    services.applications.decide(call.params.id(), call.caller.value_or(store::Identity{}),
                                 call.params.flag("granted"));
    return {};
}

}  // namespace spinneret::api
