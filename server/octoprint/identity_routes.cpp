#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/octoprint/routes.h"
#include "server/octoprint/shapes.h"
#include "server/model/version.h"

namespace spinneret::octoprint {
namespace {

using store::Role;

Json viewUser(const std::optional<store::Identity>& user) {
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

Result showLogin(Desk& desk, const store::Identity& user, const auth::Credentials& credentials) {
    Json view = viewUser(user);
    view.update({{"session", desk.remember(credentials)},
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

}  // namespace

Result getVersion(const Visit&) {
    // Slicers go on only if the text starts with OctoPrint.
    return {dumpJson({{"api", "0.1"},
                      {"server", kVersion},
                      {"text", fmt::format("OctoPrint {} (Spinneret {})", kVersion, version())}})};
}

Result getServer(const Visit&) {
    return {dumpJson({{"version", kVersion}, {"safemode", nullptr}})};
}

Result getCurrentUser(const Visit& visit) {
    return {dumpJson(viewUser(visit.services.accounts.identify(visit.call.credentials)))};
}

void logIn(const Visit& visit, const Reply& reply) {
    if (!visit.params().has("user")) {
        api::authorize(visit.services, visit.call, Role::Viewer);
        reply([&] {
            return showLogin(visit.desk, visit.call.caller.value_or(store::Identity{}),
                             visit.call.credentials);
        });
        return;
    }
    const std::string name = visit.params().label("user");
    visit.call.caller = store::Identity{0, name};
    const Reply noted =
        api::audited(visit.services, *api::findOperation("session.create"), visit.call, reply);
    visit.services.accounts.signIn(
        name, visit.params().text("pass"), visit.call.address,
        [&desk = visit.desk, noted](const auth::Accounts::Opener& open) {
            noted([&] {
                const auth::Session session = open();
                Result result = showLogin(desk, session.user, {"", session.token});
                result.session = session.token;
                return result;
            });
        });
}

Result getSettings(const Visit& visit) {
    const auto preset = [](const char* name, int nozzle, int bed) {
        return Json{{"name", name}, {"extruder", nozzle}, {"bed", bed}};
    };
    return {dumpJson(
        {{"appearance", {{"name", visit.printer().name()}, {"color", "default"}}},
         {"feature", {{"sdSupport", false}}},
         {"gcodeAnalysis", {{"runAt", "always"}}},
         {"plugins", {{"discovery", {{"upnpUuid", uuidOf(visit.printer())}}}}},
         {"temperature", {{"profiles", {preset("ABS", 210, 100), preset("PLA", 180, 60)}}}},
         {"webcam", viewWebcam(visit)}})};
}

Result getProfiles(const Visit& visit) {
    return {dumpJson({{"profiles", {{"_default", viewProfile(visit.printer(), visit.base)}}}})};
}

Result getProfile(const Visit& visit) {
    return {dumpJson(viewProfile(visit.printer(), visit.base))};
}

Result getSystemCommands(const Visit&) {
    return {
        dumpJson({{"core", Json::array()}, {"custom", Json::array()}, {"plugin", Json::array()}})};
}

Result runSystemCommand(const Visit&) {
    throw Problem(Status::NotFound,
                  "Spinneret runs no system commands: other printers may be printing.");
}

Result getSocketInfo(const Visit&) {
    const auto entropy =
        static_cast<std::uint32_t>(serial::Clock::now().time_since_epoch().count());
    return {dumpJson({{"websocket", true},
                      {"cookie_needed", false},
                      {"origins", Json::array({"*:*"})},
                      {"entropy", entropy}})};
}

}  // namespace spinneret::octoprint
