#include "server/api/operation.h"

#include <fmt/core.h>

#include <array>

#include "server/api/handlers.h"

namespace spinneret::api {
namespace {

constexpr std::optional<store::Role> kAnyone;
constexpr auto kViewer = store::Role::Viewer;
constexpr auto kOperator = store::Role::Operator;
constexpr auto kAdmin = store::Role::Admin;

template <Result (*Handler)(Services&, Call&)>
void atOnce(Services& services, Call& call, const Reply& reply) {
    reply([&] { return Handler(services, call); });
}

// clang-format off
constexpr auto kOperations = std::to_array<Operation>({
    {"health",                 "GET",    "/health",                       kAnyone,   atOnce<getHealth>},
    {"openapi",                "GET",    "/openapi.json",                 kViewer,   atOnce<getOpenApi>},
    {"generators.list",        "GET",    "/generators",                   kViewer,   atOnce<listGenerators>},
    {"postProcessors.list",    "GET",    "/post-processors",              kViewer,   atOnce<listPostProcessors>},

    {"setup",                  "POST",   "/setup",                        kAnyone,   setUp},
    {"session.create",         "POST",   "/session",                      kAnyone,   signIn},
    {"session.get",            "GET",    "/session",                      kViewer,   atOnce<getSession>},
    {"session.delete",         "DELETE", "/session",                      kViewer,   atOnce<signOut>},
    {"keys.list",              "GET",    "/keys",                         kAdmin,    atOnce<listKeys>},
    {"keys.create",            "POST",   "/keys",                         kAdmin,    atOnce<createKey>},
    {"keys.delete",            "DELETE", "/keys/{id}",                    kAdmin,    atOnce<deleteKey>},

    {"ports.list",             "GET",    "/ports",                        kAdmin,    listPorts},
    {"printers.list",          "GET",    "/printers",                     kViewer,   atOnce<listPrinters>},
    {"printers.create",        "POST",   "/printers",                     kAdmin,    createPrinter},
    {"printers.get",           "GET",    "/printers/{id}",                kViewer,   atOnce<getPrinter>},
    {"printers.update",        "PATCH",  "/printers/{id}",                kAdmin,    atOnce<updatePrinter>},
    {"printers.delete",        "DELETE", "/printers/{id}",                kAdmin,    atOnce<deletePrinter>},
    {"printers.temperatures",  "GET",    "/printers/{id}/temperatures",   kViewer,   atOnce<getTemperatureHistory>},
    {"printers.commands",      "POST",   "/printers/{id}/commands",       kOperator, sendCommands},
    {"printers.connect",       "POST",   "/printers/{id}/connect",        kOperator, connectPrinter},
    {"printers.disconnect",    "POST",   "/printers/{id}/disconnect",     kOperator, disconnectPrinter},
    {"printers.bedClear",      "POST",   "/printers/{id}/bed-clear",      kOperator, atOnce<confirmBedClear>},
    {"printers.emergencyStop", "POST",   "/printers/{id}/emergency-stop", kOperator, emergencyStop},
    {"printers.detectBaud",    "POST",   "/printers/{id}/detect-baud",    kAdmin,    detectBaud},
    {"printers.answer",        "POST",   "/printers/{id}/answer",         kOperator, answerQuestion},
    {"printers.clearAlarms",   "DELETE", "/printers/{id}/alarms",         kOperator, atOnce<clearAlarms>},

    {"printers.jog",           "POST",   "/printers/{id}/jog",            kOperator, jog},
    {"printers.home",          "POST",   "/printers/{id}/home",           kOperator, home},
    {"printers.extrude",       "POST",   "/printers/{id}/extrude",        kOperator, extrude},
    {"printers.heat",          "POST",   "/printers/{id}/temperatures",   kOperator, setTemperatures},
    {"printers.fan",           "POST",   "/printers/{id}/fan",            kOperator, setFan},
    {"printers.factors",       "POST",   "/printers/{id}/factors",        kOperator, setFactors},
    {"printers.babystep",      "POST",   "/printers/{id}/babystep",       kOperator, babystep},
    {"printers.terminal",      "GET",    "/printers/{id}/terminal",       kViewer,   getTerminal},
    {"printers.log",           "GET",    "/printers/{id}/log",            kViewer,   getSerialLog},
    {"printers.link",          "GET",    "/printers/{id}/link",           kViewer,   getLinkHealth},

    {"jobs.list",              "GET",    "/jobs",                         kViewer,   atOnce<listJobs>},
    {"jobs.create",            "POST",   "/jobs",                         kOperator, createJob},
    {"jobs.get",               "GET",    "/jobs/{id}",                    kViewer,   atOnce<getJob>},
    {"jobs.delete",            "DELETE", "/jobs/{id}",                    kOperator, atOnce<deleteJob>},
    {"jobs.gcode",             "GET",    "/jobs/{id}/gcode",              kViewer,   atOnce<getJobGcode>},
    {"jobs.thumbnail",         "GET",    "/jobs/{id}/thumbnail",          kViewer,   getThumbnail},
    {"jobs.toolpath",          "GET",    "/jobs/{id}/toolpath",           kViewer,   getToolpath},
    {"jobs.pause",             "POST",   "/jobs/{id}/pause",              kOperator, pauseJob},
    {"jobs.resume",            "POST",   "/jobs/{id}/resume",             kOperator, resumeJob},
    {"jobs.cancel",            "POST",   "/jobs/{id}/cancel",             kOperator, cancelJob},
    {"jobs.cancelObject",      "POST",   "/jobs/{id}/cancel-object",      kOperator, atOnce<cancelObject>},
    {"jobs.override",          "POST",   "/jobs/{id}/override",           kOperator, atOnce<overrideJob>},
    {"jobs.recovery",          "GET",    "/jobs/{id}/recovery",           kViewer,   getRecovery},
    {"jobs.recover",           "POST",   "/jobs/{id}/recover",            kOperator, recoverJob},
});
// clang-format on

}  // namespace

std::span<const Operation> operations() {
    return kOperations;
}

void authorize(Services& services, Call& call, std::optional<store::Role> role) {
    if (!role) {
        return;
    }
    call.caller = services.accounts.identify(call.credentials);
    if (!call.caller) {
        throw Problem(Status::Unauthorized,
                      call.credentials.apiKey.empty()
                          ? "Sign in, or send an API key in the X-Api-Key header."
                          : "This API key is not valid. Make one with `spinneret key add`.");
    }
    if (call.caller->role < *role) {
        throw Problem(
            Status::Forbidden,
            fmt::format("This needs the role {}, and {} has the role {}.", store::kRoleNames(*role),
                        call.caller->name, store::kRoleNames(call.caller->role)));
    }
}

}  // namespace spinneret::api
