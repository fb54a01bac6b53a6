#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/model/version.h"
#include "server/octoprint/routes.h"
#include "server/octoprint/views.h"

namespace spinneret::octoprint {
namespace {

Json viewUser(const std::optional<Identity>& user) {
    if (!user) {
        return {
            {"name", nullptr}, {"groups", Json::array({"guests"})}, {"permissions", Json::array()}};
    }
    std::vector<std::string> groups{user->role == Role::Viewer ? "readonly" : "users"};
    std::vector<std::string> permissions{"STATUS", "FILES_LIST", "FILES_DOWNLOAD",
                                         "MONITOR_TERMINAL", "SETTINGS_READ"};
    if (user->role >= Role::Operator) {
        permissions.insert(permissions.end(), {"CONNECTION", "CONTROL", "PRINT", "FILES_UPLOAD",
                                               "FILES_DELETE", "FILES_SELECT"});
    }
    if (user->role == Role::Admin) {
        groups.emplace_back("admins");
        permissions.insert(permissions.end(), {"ADMIN", "SETTINGS"});
    }
    return {{"name", user->name}, {"groups", groups}, {"permissions", permissions}};
}

Result showLogin(CompatState& compat, const Identity& user, const Credentials& credentials) {
    Json view = viewUser(user);
    view.update({{"session", compat.remember(credentials)},
                 {"active", true},
                 {"admin", user.role == Role::Admin},
                 {"user", true},
                 {"apikey", nullptr},
                 {"roles", user.role == Role::Admin ? Json::array({"user", "admin"})
                                                    : Json::array({"user"})},
                 {"needs", {{"group", view.at("groups")}, {"role", Json::array()}}},
                 {"settings", Json::object()},
                 {"_is_external_client", false},
                 {"_login_mechanism", user.isKey ? "apikey" : "http"}});
    return {dumpJson(view)};
}

Task<Result> logInWithPassword(const RequestContext& context) {
    const Task<accounts::Session> opened = context.services.accounts.signIn(
        context.params().label("user"), context.params().text("pass"), context.call.address);
    const accounts::Session session = co_await opened;
    Result result = showLogin(context.compat, session.user, {"", session.token});
    result.session = session.token;
    co_return result;
}

}  // namespace

Result getVersion(const RequestContext&) {
    // Slicers go on only if the text starts with OctoPrint.
    return {dumpJson({{"api", "0.1"},
                      {"server", kVersion},
                      {"text", fmt::format("OctoPrint {} (Spinneret {})", kVersion, version())}})};
}

Result getServer(const RequestContext&) {
    return {dumpJson({{"version", kVersion}, {"safemode", nullptr}})};
}

Result getCurrentUser(const RequestContext& context) {
    return {dumpJson(viewUser(context.services.accounts.identify(context.call.credentials)))};
}

Task<Result> logIn(const RequestContext& context) {
    api::Dispatcher& dispatcher = context.services.dispatcher;
    if (!context.params().has("user")) {
        dispatcher.authorize(context.call, Role::Viewer);
        return showLogin(context.compat, context.call.caller.value_or(Identity{}),
                         context.call.credentials);
    }
    context.call.caller = Identity{0, context.params().label("user")};
    return dispatcher.runAs(*dispatcher.routes().find("session.create"), context.call,
                            [&context](Call&) { return logInWithPassword(context); });
}

Result getSettings(const RequestContext& context) {
    const auto preset = [](const char* name, int nozzle, int bed) {
        return Json{{"name", name}, {"extruder", nozzle}, {"bed", bed}};
    };
    return {dumpJson(
        {{"appearance", {{"name", context.printer().name()}, {"color", "default"}}},
         {"feature", {{"sdSupport", false}}},
         {"gcodeAnalysis", {{"runAt", "always"}}},
         {"plugins", {{"discovery", {{"upnpUuid", uuidOf(context.printer())}}}}},
         {"temperature", {{"profiles", {preset("ABS", 210, 100), preset("PLA", 180, 60)}}}},
         {"webcam", viewWebcam(context)}})};
}

Result getProfiles(const RequestContext& context) {
    return {dumpJson({{"profiles", {{"_default", viewProfile(context.printer(), context.base)}}}})};
}

Result getProfile(const RequestContext& context) {
    return {dumpJson(viewProfile(context.printer(), context.base))};
}

Result getSystemCommands(const RequestContext&) {
    return {
        dumpJson({{"core", Json::array()}, {"custom", Json::array()}, {"plugin", Json::array()}})};
}

Result runSystemCommand(const RequestContext&) {
    throw Problem(HttpStatus::NotFound,
                  "Spinneret runs no system commands: other printers may be printing.");
}

Result getSocketInfo(const RequestContext&) {
    const auto entropy = static_cast<std::uint32_t>(Clock::now().time_since_epoch().count());
    return {dumpJson({{"websocket", true},
                      {"cookie_needed", false},
                      {"origins", Json::array({"*:*"})},
                      {"entropy", entropy}})};
}

}  // namespace spinneret::octoprint
