#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/octoprint/routes.h"
#include "server/octoprint/views.h"

namespace spinneret::octoprint {
namespace {

/// The selected file, or the last job if none was selected. A deleted file stands for nothing.
Task<Result> printAgain(const RequestContext& context) {
    Services& services = context.services;
    const PrinterCompatState& printerState = context.compat.printerState(context.printerId);
    const auto file = services.library.tree().find(printerState.selectedId);
    if (!printerState.file || (printerState.selectedId != 0 && !file)) {
        return noContent();
    }
    fleet::Submission submission = file ? services.library.submissionFor(*file)
                                        : services.fleet.preparer().repeat(printerState.job);
    return noContentAfter(
        context.compat.print(context.printerId, std::move(submission), context.call));
}

/// Pressing Print again must not queue a second copy of what is waiting already.
Task<Result> start(const RequestContext& context) {
    fleet::Fleet& fleet = context.services.fleet;
    const PrinterCompatState& printerState = context.compat.printerState(context.printerId);
    const fleet::Job* asked = fleet.jobs().findUnfinished(printerState.requested);
    const bool waits =
        asked != nullptr && printerState.file && isWaiting(asked->record.state) &&
        asked->record.boundPrinter == context.printerId &&
        (printerState.selectedId == 0 || asked->record.libraryPath == printerState.file->path);
    if (!waits) {
        return printAgain(context);
    }
    const std::string reason = fleet.estimateOf(*asked).wait.reason;
    fleet.startAtOnce(printerState.requested);
    if (!context.printer().job && !context.printer().reservedJob) {
        throw Problem(HttpStatus::Conflict, "This file is in the queue already. " + reason);
    }
    return noContent();
}

Task<Result> pauseOrResume(const RequestContext& context, const JobRecord& job) {
    const std::string action =
        context.params().has("action") ? context.params().text("action") : "toggle";
    if (action != "pause" && action != "resume" && action != "toggle") {
        throw Problem(HttpStatus::BadRequest, "action must be pause, resume or toggle.");
    }
    if (!isRunning(job.state)) {
        throw Problem(HttpStatus::Conflict, "The job is not printing. Wait for it, or cancel it.");
    }
    if (job.state == JobState::Printing && action != "resume") {
        return noContentAfter(context.services.fleet.pause(job.id));
    }
    if (job.state == JobState::Paused && action != "pause") {
        return noContentAfter(context.services.fleet.resume(job.id));
    }
    return noContent();
}

Task<Result> restart(const RequestContext& context, const JobRecord& job) {
    if (job.state != JobState::Paused) {
        throw Problem(HttpStatus::Conflict, "Only a paused job can be restarted.");
    }
    co_await context.services.fleet.cancel(job.id);
    co_return co_await printAgain(context);
}

}  // namespace

Result getJob(const RequestContext& context) {
    Json view = viewJob(context.services, context.compat, context.printerId);
    view["state"] = stateText(context.services.fleet, context.printer());
    if (view["state"] == "Error") {
        view["error"] = errorText(context.services.fleet, context.printer());
    }
    return {dumpJson(view)};
}

Task<Result> commandJob(const RequestContext& context) {
    const std::string command = context.params().text("command");
    if (command != "start" && command != "pause" && command != "cancel" && command != "restart") {
        context.refuseCommand();
    }
    context.requireOnline();
    const fleet::Printer& printer = context.printer();
    fleet::PrinterRegistry::requireNoCardPrint(printer,
                                               fmt::format("take the command {}", command));
    const fleet::Job* job = context.services.fleet.jobs().findUnfinished(
        printer.job.value_or(printer.reservedJob.value_or(0)));
    const bool active = job != nullptr;
    if (active == (command == "start")) {
        throw Problem(HttpStatus::Conflict,
                      active ? "The printer has a job already." : "The printer has no job.");
    }
    if (command == "pause") {
        return pauseOrResume(context, job->record);
    }
    if (command == "cancel") {
        return noContentAfter(context.services.fleet.cancel(job->record.id));
    }
    if (command == "restart") {
        return restart(context, job->record);
    }
    return start(context);
}

}  // namespace spinneret::octoprint
