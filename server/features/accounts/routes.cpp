#include "server/features/accounts/routes.h"

#include <fmt/core.h>
#include "server/model/field_table.h"

namespace spinneret::accounts {
namespace {

using namespace schema;

// clang-format off
const View<Identity> kIdentity("Identity", {
    {"id", &Identity::id, integer()},
    {"name", &Identity::name, string()},
    {"role", &Identity::role, oneOf(kRoleNames)},
});

const View<ApiKey> kKeyUse(nullptr, {
    {"createdAt", &ApiKey::createdAt, integer(), "", kSometimes},
    {"lastUsedAt", &ApiKey::lastUsedAt, nullable(integer()), "To the minute", kSometimes},
});

const View<AuditEntry> kAuditEntry("AuditEntry", {
    {"id", &AuditEntry::id, integer()},
    {"time", &AuditEntry::time, integer()},
    {"actor", &AuditEntry::actor, string()},
    {"byKey", &AuditEntry::byKey, boolean()},
    {"address", &AuditEntry::address, string()},
    {"action", &AuditEntry::action, string(), "An operationId"},
    {"details", [](const AuditEntry& entry) { return parseJson(entry.details); }, anyObject()},
});

const View<ApplicationKeys::Request> kApplication("Application", {
    {"id", &ApplicationKeys::Request::id, integer()},
    {"application", &ApplicationKeys::Request::application, string()},
    {"address", &ApplicationKeys::Request::address, string()},
    {"userToken", &ApplicationKeys::Request::userToken, string(), "For OctoPrint's decision route"},
});
// clang-format on

Task<Result> showSession(Task<Session> opened) {
    const Session session = co_await opened;
    co_return Result{
        dumpJson(kIdentity.view(session.user)), HttpStatus::Created, {}, session.token};
}

Task<Json> showUser(Task<Identity> changed) {
    const Identity user = co_await changed;
    co_return kIdentity.view(user);
}

Task<Result> setUp(Accounts& accounts, Call& call) {
    return showSession(accounts.createFirstAdmin(call.get<std::string>("token"),
                                                 call.get<std::string>("name"),
                                                 call.get<std::string>("password")));
}

Task<Result> signIn(Accounts& accounts, Call& call) {
    return showSession(accounts.signIn(call.get<std::string>("name"),
                                       call.get<std::string>("password"), call.address));
}

Json getSession(Call& call) {
    return kIdentity.view(call.caller.value_or(Identity{}));
}

Task<Result> changePassword(Accounts& accounts, Call& call) {
    const auto password = call.get<std::string>("password");
    const auto newPassword = call.get<std::string>("newPassword");
    if (!call.caller || call.caller->isKey) {
        throw Problem(HttpStatus::Conflict, "A key has no password. Sign in as the user.");
    }
    return showSession(
        accounts.changeOwnPassword(call.caller->name, password, newPassword, call.address));
}

Result signOut(AccountStore& store, Call& call) {
    store.closeSession(call.credentials.sessionToken);
    return {.session = ""};
}

Json listKeys(AccountStore& store, Call&) {
    Json keys = Json::array();
    for (const ApiKey& key : store.loadKeys()) {
        keys.push_back(kIdentity.view(key.identity));
        keys.back().update(kKeyUse.view(key));
    }
    return keys;
}

Json createKey(AccountStore& store, Call& call) {
    const auto role = call.get<Role>("role");
    const NewKey key = store.addKey(call.get<std::string>("name"), role);
    Json view = kIdentity.view(key.identity);
    view["key"] = key.secret;
    return view;
}

void deleteKey(AccountStore& store, Call& call) {
    if (!store.deleteKey(call.id())) {
        throw Problem(HttpStatus::NotFound, fmt::format("There is no key {}.", call.id()));
    }
}

Json listUsers(AccountStore& store, Call&) {
    return kIdentity.viewAll(store.loadUsers());
}

Task<Json> createUser(Accounts& accounts, Call& call) {
    return showUser(accounts.addUser(call.get<std::string>("name"), call.get<Role>("role"),
                                     call.get<std::string>("password")));
}

Task<Json> updateUser(Accounts& accounts, Call& call) {
    return showUser(accounts.changeUser(call.id(), call.find<Role>("role"),
                                        call.find<std::string>("password")));
}

void deleteUser(Accounts& accounts, Call& call) {
    accounts.removeUser(call.id());
}

Json listAudit(AuditLog& audit, Call& call) {
    return kAuditEntry.viewAll(audit.load(call.find<std::int64_t>("before").value_or(INT64_MAX),
                                          call.get<std::int64_t>("limit")));
}

Json listApplications(ApplicationKeys& applications, Call& call) {
    return kApplication.viewAll(applications.openTo(call.caller.value_or(Identity{})));
}

void decideApplication(ApplicationKeys& applications, Call& call) {
    applications.decide(call.id(), call.caller.value_or(Identity{}), call.get<bool>("granted"));
}

}  // namespace

void addRoutes(Routes& routes, Accounts& accounts, AccountStore& store,
               ApplicationKeys& applications, AuditLog& audit) {
    const Type& identity = kIdentity.type();
    const Field name{"name", label(), "", kRequired};
    const Field password{"password", string(), "", kRequired};
    const Field role{"role", oneOf(kRoleNames), "", kRequired};
    const Field secret{"key", string(), "Only in the answer that creates it", kSometimes};
    const Type key = named("Key", object(kIdentity.fields() + kKeyUse.fields() + Fields{secret}));

    routes
        .add("POST", "/setup", "setup", kAnyone,
             "Create the first admin with the one-time link's token, and sign in")
        .takes({{"token", string(), "", kRequired}, name, password})
        .creates(identity)
        .handledBy(setUp, accounts);
    routes.add("POST", "/session", "session.create", kAnyone, "Sign in, and get the session cookie")
        .takes({name, password})
        .creates(identity)
        .handledBy(signIn, accounts);
    routes.add("GET", "/session", "session.get", Role::Viewer, "Who is calling")
        .answers(identity)
        .handledBy(getSession);
    routes
        .add("PATCH", "/session", "session.password", Role::Viewer,
             "Change one's own password, which ends all other sessions")
        .takes({password, {"newPassword", string(), "", kRequired}})
        .creates(identity)
        .handledBy(changePassword, accounts);
    routes.add("DELETE", "/session", "session.delete", Role::Viewer, "Sign out")
        .handledBy(signOut, store);

    routes.add("GET", "/keys", "keys.list", Role::Admin, "The API keys, without their secrets")
        .answers(listOf(key))
        .handledBy(listKeys, store);
    routes.add("POST", "/keys", "keys.create", Role::Admin, "Make an API key")
        .takes({name, role})
        .creates(key)
        .handledBy(createKey, store);
    routes.add("DELETE", "/keys/{id}", "keys.delete", Role::Admin, "Revoke an API key")
        .handledBy(deleteKey, store);

    routes.add("GET", "/users", "users.list", Role::Admin, "The users")
        .answers(listOf(identity))
        .handledBy(listUsers, store);
    routes.add("POST", "/users", "users.create", Role::Admin, "Add a user")
        .takes({name, role, password})
        .creates(identity)
        .handledBy(createUser, accounts);
    routes
        .add("PATCH", "/users/{id}", "users.update", Role::Admin,
             "Change a user's role, or set a password, which ends their sessions")
        .takesOnly(noneRequired({role, password}))
        .answers(identity)
        .handledBy(updateUser, accounts);
    routes.add("DELETE", "/users/{id}", "users.delete", Role::Admin, "Remove a user")
        .handledBy(deleteUser, accounts);

    routes.add("GET", "/audit", "audit.list", Role::Admin, "Who has changed what, newest first")
        .takes({beforeField(), limitField()})
        .answers(listOf(kAuditEntry.type()))
        .handledBy(listAudit, audit);
    routes
        .add("GET", "/applications", "applications.list", Role::Operator,
             "Programs that are asking for a key")
        .answers(listOf(kApplication.type()))
        .handledBy(listApplications, applications);
    routes
        .add("POST", "/applications/{id}", "applications.decide", Role::Operator,
             "Allow or deny a program an operator's key")
        .takes({{"granted", boolean(), "", kRequired}})
        .handledBy(decideApplication, applications);
}

}  // namespace spinneret::accounts
