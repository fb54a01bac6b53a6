#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/octoprint/routes.h"
#include "server/octoprint/views.h"

namespace spinneret::octoprint {
namespace {

using store::JobState;

/// The selected file, or the last job if none was selected. A deleted file stands for nothing.
void printAgain(api::Services& services, CompatState& compat, PrinterId printer,
                const api::Call& call, const Reply& reply) {
    const PrinterCompatState& printerState = compat.printerState(printer);
    const auto file = store::loadFile(services.data.database(), printerState.selectedId);
    if (!printerState.file || (printerState.selectedId != 0 && !file)) {
        replyDone(reply)();
        return;
    }
    compat.print(printer,
                 file
                     ? services.library.submissionFor(*file)
                     : services.fleet.preparer().repeat(printerState.job, services.data.incoming()),
                 call, replyOnceSettled(reply));
}

/// Pressing Print again must not queue a second copy of what is waiting already.
void start(const RequestContext& context, const Reply& reply) {
    fleet::Fleet& fleet = context.services.fleet;
    const PrinterCompatState& printerState = context.compat.printerState(context.printerId);
    const fleet::Job* asked = fleet.jobs().findUnfinished(printerState.requested);
    const bool waits =
        asked != nullptr && printerState.file && isWaiting(asked->record.state) &&
        asked->record.boundPrinter == context.printerId &&
        (printerState.selectedId == 0 || asked->record.libraryPath == printerState.file->path);
    if (!waits) {
        printAgain(context.services, context.compat, context.printerId, context.call, reply);
        return;
    }
    const std::string reason = fleet.estimateOf(*asked).wait.reason;
    fleet.startAtOnce(printerState.requested);
    if (!context.printer().job && !context.printer().reservedJob) {
        throw Problem(HttpStatus::Conflict, "This file is in the queue already. " + reason);
    }
    replyDone(reply)();
}

void pauseOrResume(const RequestContext& context, const store::JobRecord& job, const Reply& reply) {
    const std::string action =
        context.params().has("action") ? context.params().text("action") : "toggle";
    if (action != "pause" && action != "resume" && action != "toggle") {
        throw Problem(HttpStatus::BadRequest, "action must be pause, resume or toggle.");
    }
    if (!isRunning(job.state)) {
        throw Problem(HttpStatus::Conflict, "The job is not printing. Wait for it, or cancel it.");
    }
    if (job.state == JobState::Printing && action != "resume") {
        context.services.fleet.pause(job.id, replyDone(reply));
    } else if (job.state == JobState::Paused && action != "pause") {
        context.services.fleet.resume(job.id, replyDone(reply));
    } else {
        replyDone(reply)();
    }
}

void restart(const RequestContext& context, const store::JobRecord& job, const Reply& reply) {
    if (job.state != JobState::Paused) {
        throw Problem(HttpStatus::Conflict, "Only a paused job can be restarted.");
    }
    context.services.fleet.cancel(job.id,
                                  [&services = context.services, &compat = context.compat,
                                   printer = context.printerId, call = context.call, reply] {
                                      try {
                                          printAgain(services, compat, printer, call, reply);
                                      } catch (const std::exception& error) {
                                          reply([&]() -> Result { throw Problem::from(error); });
                                      }
                                  });
}

}  // namespace

std::function<void(const std::function<bool()>&)> replyOnceSettled(const Reply& reply) {
    return [reply](const std::function<bool()>& started) {
        reply([&] {
            started();
            return Result{"", HttpStatus::NoContent};
        });
    };
}

Result getJob(const RequestContext& context) {
    Json view = viewJob(context.services, context.compat, context.printerId);
    view["state"] = stateText(context.services.fleet, context.printer());
    if (view["state"] == "Error") {
        view["error"] = errorText(context.services.fleet, context.printer());
    }
    return {dumpJson(view)};
}

void commandJob(const RequestContext& context, const Reply& reply) {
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
        pauseOrResume(context, job->record, reply);
    } else if (command == "cancel") {
        context.services.fleet.cancel(job->record.id, replyDone(reply));
    } else if (command == "restart") {
        restart(context, job->record, reply);
    } else {
        start(context, reply);
    }
}

}  // namespace spinneret::octoprint
