#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/api/handlers.h"
#include "server/features/printers/views.h"
#include "server/model/analysis_view.h"

namespace spinneret::api {
namespace {

accounts::Accounts::Then replyWithSession(const Reply& reply) {
    return [reply](const accounts::Accounts::Opener& open) {
        reply([&] {
            const accounts::Session session = open();
            return Result{
                dumpJson(viewIdentity(session.user)), HttpStatus::Created, {}, session.token};
        });
    };
}

}  // namespace

void setUp(Services& services, Call& call, const Reply& reply) {
    services.accounts.createFirstAdmin(call.params.text("token"), call.params.label("name"),
                                       call.params.text("password"), replyWithSession(reply));
}

void signIn(Services& services, Call& call, const Reply& reply) {
    services.accounts.signIn(call.params.label("name"), call.params.text("password"), call.address,
                             replyWithSession(reply));
}

Result getSession(Services&, Call& call) {
    return {dumpJson(viewIdentity(call.caller.value_or(store::Identity{})))};
}

void changePassword(Services& services, Call& call, const Reply& reply) {
    const std::string password = call.params.text("password");
    const std::string newPassword = call.params.text("newPassword");
    if (!call.caller || call.caller->isKey) {
        throw Problem(HttpStatus::Conflict, "A key has no password. Sign in as the user.");
    }
    services.accounts.changeOwnPassword(call.caller->name, password, newPassword, call.address,
                                        replyWithSession(reply));
}

Result signOut(Services& services, Call& call) {
    store::closeSession(services.data.database(), call.credentials.sessionToken);
    Result result;
    result.session = "";
    return result;
}

Result listKeys(Services& services, Call&) {
    Json keys = Json::array();
    for (const store::ApiKey& key : store::loadKeys(services.data.database())) {
        keys.push_back(viewIdentity(key.identity));
        keys.back()["createdAt"] = key.createdAt;
        keys.back()["lastUsedAt"] = orNull(key.lastUsedAt);
    }
    return {dumpJson(keys)};
}

Result createKey(Services& services, Call& call) {
    const store::Role role = readRole(call.params);
    const store::NewKey key =
        store::addKey(services.data.database(), call.params.label("name"), role);
    Json view = viewIdentity(key.identity);
    view["key"] = key.secret;
    return {dumpJson(view), HttpStatus::Created};
}

Result deleteKey(Services& services, Call& call) {
    if (!store::deleteKey(services.data.database(), call.params.id())) {
        throw Problem(HttpStatus::NotFound, fmt::format("There is no key {}.", call.params.id()));
    }
    return {};
}

}  // namespace spinneret::api
