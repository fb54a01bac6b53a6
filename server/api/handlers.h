#pragma once

#include "server/api/operation.h"

/// The handlers of the table in operation.cpp. One that returns a Result answers at once.
namespace spinneret::api {

// printer_handlers.cpp
/// Answers with the printer as it stands when this is called.
fleet::Callback replyWithPrinter(Services& services, fleet::PrinterId id, const Reply& reply,
                                 Status status = Status::Ok);
Result listPrinters(Services& services, Call& call);
Result getPrinter(Services& services, Call& call);
void createPrinter(Services& services, Call& call, const Reply& reply);
Result updatePrinter(Services& services, Call& call);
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
Result listJobs(Services& services, Call& call);
Result getJob(Services& services, Call& call);
void createJob(Services& services, Call& call, const Reply& reply);
Result deleteJob(Services& services, Call& call);
Result getJobGcode(Services& services, Call& call);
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
Result signOut(Services& services, Call& call);
Result listKeys(Services& services, Call& call);
Result createKey(Services& services, Call& call);
Result deleteKey(Services& services, Call& call);

// about_handlers.cpp
Result getHealth(Services& services, Call& call);
Result getOpenApi(Services& services, Call& call);
Result listGenerators(Services& services, Call& call);
Result listPostProcessors(Services& services, Call& call);

}  // namespace spinneret::api
