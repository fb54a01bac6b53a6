#pragma once

#include "server/routing/operation.h"

/// The handlers of the table in operation.cpp. One that returns a Result answers at once.
namespace spinneret::api {

// printer_handlers.cpp
/// Answers with the printer as it stands when this is called.
fleet::Callback replyWithPrinter(Services& services, fleet::PrinterId id, const Reply& reply,
                                 HttpStatus status = HttpStatus::Ok);
Result listPrinters(Services& services, Call& call);
Result getPrinter(Services& services, Call& call);
void createPrinter(Services& services, Call& call, const Reply& reply);
Result updatePrinter(Services& services, Call& call);
Result makeDefaultPrinter(Services& services, Call& call);
Result deletePrinter(Services& services, Call& call);
Result getTemperatureHistory(Services& services, Call& call);
void sendCommands(Services& services, Call& call, const Reply& reply);
void connectPrinter(Services& services, Call& call, const Reply& reply);
void disconnectPrinter(Services& services, Call& call, const Reply& reply);
Result confirmBedClear(Services& services, Call& call);
void emergencyStop(Services& services, Call& call, const Reply& reply);
void listPorts(Services& services, Call& call, const Reply& reply);
void detectBaud(Services& services, Call& call, const Reply& reply);
void answerQuestion(Services& services, Call& call, const Reply& reply);
Result clearAlarms(Services& services, Call& call);
Result clearOffsets(Services& services, Call& call);
Result tendPrinter(Services& services, Call& call);

// control_handlers.cpp
void jog(Services& services, Call& call, const Reply& reply);
void home(Services& services, Call& call, const Reply& reply);
void extrude(Services& services, Call& call, const Reply& reply);
void setTemperatures(Services& services, Call& call, const Reply& reply);
void setFan(Services& services, Call& call, const Reply& reply);
void setFactors(Services& services, Call& call, const Reply& reply);
void babystep(Services& services, Call& call, const Reply& reply);
void getTerminal(Services& services, Call& call, const Reply& reply);
void getSerialLog(Services& services, Call& call, const Reply& reply);
void getLinkHealth(Services& services, Call& call, const Reply& reply);

// job_handlers.cpp
/// The arguments `limit` and `offset`, for any list.
std::int64_t pageOffset(const Params& params);
std::int64_t pageLimit(const Params& params);
std::shared_ptr<fleet::Upload> takeUpload(Services& services, Call& call);
/// Adds the call's options to `submission`. The call may have `otherFields` beside those.
void submitJob(Services& services, const Call& call, fleet::Submission submission,
               std::vector<std::string> otherFields, const Reply& reply);
Result listJobs(Services& services, Call& call);
Result getJob(Services& services, Call& call);
void createJob(Services& services, Call& call, const Reply& reply);
void reprintJob(Services& services, Call& call, const Reply& reply);
Result updateJob(Services& services, Call& call);
Result deleteJob(Services& services, Call& call);
Result getJobGcode(Services& services, Call& call);
fleet::ThumbnailCache::Then replyWithPicture(const Reply& reply);
void getThumbnail(Services& services, Call& call, const Reply& reply);
void getToolpath(Services& services, Call& call, const Reply& reply);
void pauseJob(Services& services, Call& call, const Reply& reply);
void resumeJob(Services& services, Call& call, const Reply& reply);
void cancelJob(Services& services, Call& call, const Reply& reply);
Result cancelObject(Services& services, Call& call);
Result overrideJob(Services& services, Call& call);
void getRecovery(Services& services, Call& call, const Reply& reply);
void recoverJob(Services& services, Call& call, const Reply& reply);

// account_handlers.cpp
void setUp(Services& services, Call& call, const Reply& reply);
void signIn(Services& services, Call& call, const Reply& reply);
Result getSession(Services& services, Call& call);
void changePassword(Services& services, Call& call, const Reply& reply);
Result signOut(Services& services, Call& call);
Result listKeys(Services& services, Call& call);
Result createKey(Services& services, Call& call);
Result deleteKey(Services& services, Call& call);

// people_handlers.cpp
store::Role readRole(const Params& params);
Result listUsers(Services& services, Call& call);
void createUser(Services& services, Call& call, const Reply& reply);
void updateUser(Services& services, Call& call, const Reply& reply);
Result deleteUser(Services& services, Call& call);
Result listAudit(Services& services, Call& call);
Result listApplications(Services& services, Call& call);
Result decideApplication(Services& services, Call& call);

// file_handlers.cpp
Result listFiles(Services& services, Call& call);
void createFile(Services& services, Call& call, const Reply& reply);
Result createFolder(Services& services, Call& call);
Result getFile(Services& services, Call& call);
Result moveFile(Services& services, Call& call);
Result deleteFile(Services& services, Call& call);
Result getFileContent(Services& services, Call& call);
void getFileThumbnail(Services& services, Call& call, const Reply& reply);
void printFile(Services& services, Call& call, const Reply& reply);

// slice_preset_handlers.cpp
Result listSlicePresets(Services& services, Call& call);
Result saveSlicePreset(Services& services, Call& call);
Result deleteSlicePreset(Services& services, Call& call);

// resin_handlers.cpp
Result listResinJobs(Services& services, Call& call);
Result createResinJob(Services& services, Call& call);
Result getResinJob(Services& services, Call& call);
Result deleteResinJob(Services& services, Call& call);
Result getResinMap(Services& services, Call& call);
void downloadResinJob(Services& services, Call& call, const Reply& reply);

// preview_handlers.cpp
void previewSummary(Services& services, Call& call, const Reply& reply);
void previewGcode(Services& services, Call& call, const Reply& reply);
void previewToolpath(Services& services, Call& call, const Reply& reply);
void previewPicture(Services& services, Call& call, const Reply& reply);
Result getPreviewProgress(Services& services, Call& call);
void previewModel(Services& services, Call& call, const Reply& reply);

// recipe_handlers.cpp
Result listRecipes(Services& services, Call& call);
void createRecipe(Services& services, Call& call, const Reply& reply);
void importRecipe(Services& services, Call& call, const Reply& reply);
void importCollection(Services& services, Call& call, const Reply& reply);
Result exportRecipes(Services& services, Call& call);
Result getRecipe(Services& services, Call& call);
Result deleteRecipe(Services& services, Call& call);
Result exportRecipe(Services& services, Call& call);
Result getRecipeModel(Services& services, Call& call);
Result compareRecipes(Services& services, Call& call);
void printRecipe(Services& services, Call& call, const Reply& reply);
void getJobRecipe(Services& services, Call& call, const Reply& reply);

// shortcut_handlers.cpp
Result listMacros(Services& services, Call& call);
Result setMacros(Services& services, Call& call);
Result listPresets(Services& services, Call& call);
Result setPresets(Services& services, Call& call);

// farm_handlers.cpp
Result listQueue(Services& services, Call& call);
Result listHistory(Services& services, Call& call);
Result exportHistory(Services& services, Call& call);
Result getStatistics(Services& services, Call& call);

// camera_handlers.cpp
void relaySnapshot(Services& services, fleet::PrinterId printer, const Reply& reply);
/// It ends within a second once `mayWatch` says no.
void relayStream(Services& services, fleet::PrinterId printer,
                 const std::function<bool()>& mayWatch, const Reply& reply);
Result getCamera(Services& services, Call& call);
Result updateCamera(Services& services, Call& call);
void getSnapshot(Services& services, Call& call, const Reply& reply);
void getStream(Services& services, Call& call, const Reply& reply);
Result listTimelapses(Services& services, Call& call);
Result getTimelapse(Services& services, Call& call);

// integration_handlers.cpp
Result listWebhooks(Services& services, Call& call);
Result createWebhook(Services& services, Call& call);
Result updateWebhook(Services& services, Call& call);
Result deleteWebhook(Services& services, Call& call);
void testWebhook(Services& services, Call& call, const Reply& reply);
Result getMqtt(Services& services, Call& call);
Result updateMqtt(Services& services, Call& call);

// metrics_handler.cpp
Result getMetrics(Services& services, Call& call);

// about_handlers.cpp
Json viewSetting(const settings::Setting& setting);
Result getHealth(Services& services, Call& call);
Result getOpenApi(Services& services, Call& call);
Result listGenerators(Services& services, Call& call);
Result listGallery(Services& services, Call& call);
Result listPostProcessors(Services& services, Call& call);

}  // namespace spinneret::api
