#include "server/routing/operation.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "core/runtime/log.h"
#include "server/api/handlers.h"
#include "server/features/accounts/audit_store.h"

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
    {"metrics",                "GET",    "/metrics",                      kViewer,   atOnce<getMetrics>},
    {"generators.list",        "GET",    "/generators",                   kViewer,   atOnce<listGenerators>},
    {"gallery",                "GET",    "/gallery",                      kViewer,   atOnce<listGallery>},
    {"postProcessors.list",    "GET",    "/post-processors",              kViewer,   atOnce<listPostProcessors>},

    {"setup",                  "POST",   "/setup",                        kAnyone,   setUp},
    {"session.create",         "POST",   "/session",                      kAnyone,   signIn},
    {"session.get",            "GET",    "/session",                      kViewer,   atOnce<getSession>},
    {"session.password",       "PATCH",  "/session",                      kViewer,   changePassword},
    {"session.delete",         "DELETE", "/session",                      kViewer,   atOnce<signOut>},
    {"keys.list",              "GET",    "/keys",                         kAdmin,    atOnce<listKeys>},
    {"keys.create",            "POST",   "/keys",                         kAdmin,    atOnce<createKey>},
    {"keys.delete",            "DELETE", "/keys/{id}",                    kAdmin,    atOnce<deleteKey>},
    {"users.list",             "GET",    "/users",                        kAdmin,    atOnce<listUsers>},
    {"users.create",           "POST",   "/users",                        kAdmin,    createUser},
    {"users.update",           "PATCH",  "/users/{id}",                   kAdmin,    updateUser},
    {"users.delete",           "DELETE", "/users/{id}",                   kAdmin,    atOnce<deleteUser>},
    {"audit.list",             "GET",    "/audit",                        kAdmin,    atOnce<listAudit>},
    {"applications.list",      "GET",    "/applications",                 kOperator, atOnce<listApplications>},
    {"applications.decide",    "POST",   "/applications/{id}",            kOperator, atOnce<decideApplication>},

    {"ports.list",             "GET",    "/ports",                        kAdmin,    listPorts},
    {"printers.list",          "GET",    "/printers",                     kViewer,   atOnce<listPrinters>},
    {"printers.create",        "POST",   "/printers",                     kAdmin,    createPrinter},
    {"printers.get",           "GET",    "/printers/{id}",                kViewer,   atOnce<getPrinter>},
    {"printers.update",        "PATCH",  "/printers/{id}",                kAdmin,    atOnce<updatePrinter>},
    {"printers.delete",        "DELETE", "/printers/{id}",                kAdmin,    atOnce<deletePrinter>},
    {"printers.makeDefault",   "POST",   "/printers/{id}/make-default",   kAdmin,    atOnce<makeDefaultPrinter>},
    {"printers.temperatures",  "GET",    "/printers/{id}/temperatures",   kViewer,   atOnce<getTemperatureHistory>},
    {"printers.commands",      "POST",   "/printers/{id}/commands",       kOperator, sendCommands},
    {"printers.connect",       "POST",   "/printers/{id}/connect",        kOperator, connectPrinter},
    {"printers.disconnect",    "POST",   "/printers/{id}/disconnect",     kOperator, disconnectPrinter},
    {"printers.bedClear",      "POST",   "/printers/{id}/bed-clear",      kOperator, atOnce<confirmBedClear>},
    {"printers.emergencyStop", "POST",   "/printers/{id}/emergency-stop", kOperator, emergencyStop},
    {"printers.detectBaud",    "POST",   "/printers/{id}/detect-baud",    kAdmin,    detectBaud},
    {"printers.answer",        "POST",   "/printers/{id}/answer",         kOperator, answerQuestion},
    {"printers.clearAlarms",   "DELETE", "/printers/{id}/alarms",         kOperator, atOnce<clearAlarms>},
    {"printers.clearOffsets",  "DELETE", "/printers/{id}/offsets",        kOperator, atOnce<clearOffsets>},
    {"printers.tend",          "POST",   "/printers/{id}/tend",           kOperator, atOnce<tendPrinter>},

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
    {"jobs.update",            "PATCH",  "/jobs/{id}",                    kOperator, atOnce<updateJob>},
    {"jobs.reprint",           "POST",   "/jobs/{id}/reprint",            kOperator, reprintJob},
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
    {"queue.list",             "GET",    "/queue",                        kViewer,   atOnce<listQueue>},
    {"history.list",           "GET",    "/history",                      kViewer,   atOnce<listHistory>},
    {"history.export",         "GET",    "/history.csv",                  kViewer,   atOnce<exportHistory>},
    {"statistics",             "GET",    "/statistics",                   kViewer,   atOnce<getStatistics>},

    {"previews.summary",       "POST",   "/preview",                      kOperator, previewSummary},
    {"previews.gcode",         "POST",   "/preview/gcode",                kOperator, previewGcode},
    {"previews.toolpath",      "POST",   "/preview/toolpath",             kOperator, previewToolpath},
    {"previews.picture",       "POST",   "/preview/picture",              kOperator, previewPicture},
    {"previews.model",         "POST",   "/preview/model",                kOperator, previewModel},
    {"previews.progress",      "GET",    "/preview/progress",             kOperator, atOnce<getPreviewProgress>},

    {"resin.list",             "GET",    "/resin",                        kViewer,   atOnce<listResinJobs>},
    {"resin.create",           "POST",   "/resin",                        kOperator, atOnce<createResinJob>},
    {"resin.get",              "GET",    "/resin/{id}",                   kViewer,   atOnce<getResinJob>},
    {"resin.delete",           "DELETE", "/resin/{id}",                   kOperator, atOnce<deleteResinJob>},
    {"resin.map",              "GET",    "/resin/{id}/map",               kViewer,   atOnce<getResinMap>},
    {"resin.download",         "GET",    "/resin/{id}/download",          kOperator, downloadResinJob},

    {"slicePresets.list",      "GET",    "/slice-presets",                kViewer,   atOnce<listSlicePresets>},
    {"slicePresets.save",      "POST",   "/slice-presets",                kOperator, atOnce<saveSlicePreset>},
    {"slicePresets.delete",    "DELETE", "/slice-presets/{id}",           kOperator, atOnce<deleteSlicePreset>},

    {"recipes.list",           "GET",    "/recipes",                      kViewer,   atOnce<listRecipes>},
    {"recipes.create",         "POST",   "/recipes",                      kOperator, createRecipe},
    {"recipes.import",         "POST",   "/recipes/import",               kOperator, importRecipe},
    {"recipes.fetch",          "POST",   "/recipes/fetch",                kAdmin,    importCollection},
    {"recipes.exportAll",      "GET",    "/recipes.zip",                  kViewer,   atOnce<exportRecipes>},
    {"recipes.get",            "GET",    "/recipes/{id}",                 kViewer,   atOnce<getRecipe>},
    {"recipes.delete",         "DELETE", "/recipes/{id}",                 kOperator, atOnce<deleteRecipe>},
    {"recipes.export",         "GET",    "/recipes/{id}/file",            kViewer,   atOnce<exportRecipe>},
    {"recipes.model",          "GET",    "/recipes/{id}/model",           kViewer,   atOnce<getRecipeModel>},
    {"recipes.compare",        "GET",    "/recipes/{id}/changes",         kViewer,   atOnce<compareRecipes>},
    {"recipes.print",          "POST",   "/recipes/{id}/print",           kOperator, printRecipe},
    {"jobs.recipe",            "GET",    "/jobs/{id}/recipe",             kViewer,   getJobRecipe},

    {"macros.list",            "GET",    "/macros",                       kViewer,   atOnce<listMacros>},
    {"macros.set",             "PUT",    "/macros",                       kAdmin,    atOnce<setMacros>},
    {"presets.list",           "GET",    "/presets",                      kViewer,   atOnce<listPresets>},
    {"presets.set",            "PUT",    "/presets",                      kAdmin,    atOnce<setPresets>},

    {"files.list",             "GET",    "/files",                        kViewer,   atOnce<listFiles>},
    {"files.create",           "POST",   "/files",                        kOperator, createFile},
    {"folders.create",         "POST",   "/folders",                      kOperator, atOnce<createFolder>},
    {"files.get",              "GET",    "/files/{id}",                   kViewer,   atOnce<getFile>},
    {"files.move",             "PATCH",  "/files/{id}",                   kOperator, atOnce<moveFile>},
    {"files.delete",           "DELETE", "/files/{id}",                   kOperator, atOnce<deleteFile>},
    {"files.content",          "GET",    "/files/{id}/content",           kViewer,   atOnce<getFileContent>},
    {"files.thumbnail",        "GET",    "/files/{id}/thumbnail",         kViewer,   getFileThumbnail},
    {"files.print",            "POST",   "/files/{id}/print",             kOperator, printFile},

    {"cameras.get",            "GET",    "/printers/{id}/camera",         kAdmin,    atOnce<getCamera>},
    {"cameras.update",         "PATCH",  "/printers/{id}/camera",         kAdmin,    atOnce<updateCamera>},
    {"cameras.snapshot",       "GET",    "/printers/{id}/snapshot",       kViewer,   getSnapshot},
    {"cameras.stream",         "GET",    "/printers/{id}/stream",         kViewer,   getStream},
    {"timelapses.list",        "GET",    "/timelapses",                   kViewer,   atOnce<listTimelapses>},
    {"timelapses.get",         "GET",    "/jobs/{id}/timelapse",          kViewer,   atOnce<getTimelapse>},

    {"webhooks.list",          "GET",    "/webhooks",                     kAdmin,    atOnce<listWebhooks>},
    {"webhooks.create",        "POST",   "/webhooks",                     kAdmin,    atOnce<createWebhook>},
    {"webhooks.update",        "PATCH",  "/webhooks/{id}",                kAdmin,    atOnce<updateWebhook>},
    {"webhooks.delete",        "DELETE", "/webhooks/{id}",                kAdmin,    atOnce<deleteWebhook>},
    {"webhooks.test",          "POST",   "/webhooks/{id}/test",           kAdmin,    testWebhook},
    {"mqtt.get",               "GET",    "/mqtt",                         kAdmin,    atOnce<getMqtt>},
    {"mqtt.update",            "PATCH",  "/mqtt",                         kAdmin,    atOnce<updateMqtt>},
});
// clang-format on

}  // namespace

std::span<const Operation> operations() {
    return kOperations;
}

const Operation* findOperation(std::string_view name) {
    const auto* found = std::ranges::find(kOperations, name, &Operation::name);
    return found == kOperations.end() ? nullptr : found;
}

void authorize(Services& services, Call& call, std::optional<store::Role> role) {
    if (!role) {
        return;
    }
    call.caller = services.accounts.identify(call.credentials);
    if (!call.caller) {
        throw Problem(HttpStatus::Unauthorized,
                      call.credentials.apiKey.empty()
                          ? "Sign in, or send an API key in the X-Api-Key header."
                          : "This API key is not valid. Make one with `spinneret key add`.");
    }
    if (call.caller->role < *role) {
        throw Problem(
            HttpStatus::Forbidden,
            fmt::format("This needs the role {}, and {} has the role {}.", store::kRoleNames(*role),
                        call.caller->name, store::kRoleNames(call.caller->role)));
    }
}

Reply audited(Services& services, const Operation& operation, const Call& call, Reply reply) {
    if (operation.method == "GET" || operation.isPreview()) {
        return reply;
    }
    const store::Identity caller = call.caller.value_or(store::Identity{});
    const store::AuditEntry entry{
        0, 0, caller.name, caller.isKey, call.address, std::string(operation.name)};
    Json arguments = call.params.summary();
    if (call.upload && !call.upload->nameOf(fleet::kReadyRole).empty()) {
        arguments["upload"] = call.upload->nameOf(fleet::kReadyRole);
    }
    const auto note = [&services, entry, arguments](const Result& result) {
        store::AuditEntry done = entry;
        Json details = arguments;
        if (const Json made =
                result.status == HttpStatus::Created ? parseJson(result.body) : Json();
            made.contains("id")) {
            details["created"] = {{"id", made.at("id")}, {"name", made.value("name", "")}};
            // Someone who signs in is known only by the result.
            done.actor = done.actor.empty() ? made.value("name", "") : done.actor;
        }
        done.details = dumpJson(details);
        store::addAuditEntry(services.data.database(), done);
    };
    return [note, reply = std::move(reply)](const std::function<Result()>& produce) {
        reply([&] {
            Result result = produce();
            try {
                note(result);
            } catch (const std::exception& error) {
                // What has been done must not be reported as refused.
                log::error(fmt::format("The audit trail cannot be written: {}", error.what()));
            }
            return result;
        });
    };
}

}  // namespace spinneret::api
