#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/octoprint/routes.h"
#include "server/octoprint/shapes.h"

namespace spinneret::octoprint {
namespace {

using store::JobState;

/// The selected file, or the last job if none was selected. A deleted file stands for nothing.
void printAgain(api::Services& services, Desk& desk, PrinterId printer, const api::Call& call,
                const Reply& reply) {
    const Station& station = desk.station(printer);
    const auto file = store::loadFile(services.data.database(), station.selectedId);
    if (!station.file || (station.selectedId != 0 && !file)) {
        replyDone(reply)();
        return;
    }
    desk.print(printer,
               file ? services.library.submissionFor(*file)
                    : services.fleet.preparer().repeat(station.job, services.data.incoming()),
               call, replyOnceSettled(reply));
}

/// Pressing Print again must not queue a second copy of what is waiting already.
void start(const Visit& visit, const Reply& reply) {
    fleet::Fleet& fleet = visit.services.fleet;
    const Station& station = visit.desk.station(visit.printerId);
    const fleet::Job* asked = fleet.jobs().findUnfinished(station.requested);
    const bool waits = asked != nullptr && station.file && isWaiting(asked->record.state) &&
                       asked->record.boundPrinter == visit.printerId &&
                       (station.selectedId == 0 || asked->record.libraryPath == station.file->path);
    if (!waits) {
        printAgain(visit.services, visit.desk, visit.printerId, visit.call, reply);
        return;
    }
    const std::string reason = fleet.outlookOf(*asked).wait.reason;
    fleet.startAtOnce(station.requested);
    if (!visit.printer().job && !visit.printer().claimant) {
        throw Problem(Status::Conflict, "This file is in the queue already. " + reason);
    }
    replyDone(reply)();
}

void pauseOrResume(const Visit& visit, const store::JobRecord& job, const Reply& reply) {
    const std::string action =
        visit.params().has("action") ? visit.params().text("action") : "toggle";
    if (action != "pause" && action != "resume" && action != "toggle") {
        throw Problem(Status::BadRequest, "action must be pause, resume or toggle.");
    }
    if (!isRunning(job.state)) {
        throw Problem(Status::Conflict, "The job is not printing. Wait for it, or cancel it.");
    }
    if (job.state == JobState::Printing && action != "resume") {
        visit.services.fleet.pause(job.id, replyDone(reply));
    } else if (job.state == JobState::Paused && action != "pause") {
        visit.services.fleet.resume(job.id, replyDone(reply));
    } else {
        replyDone(reply)();
    }
}

void restart(const Visit& visit, const store::JobRecord& job, const Reply& reply) {
    if (job.state != JobState::Paused) {
        throw Problem(Status::Conflict, "Only a paused job can be restarted.");
    }
    visit.services.fleet.cancel(job.id, [&services = visit.services, &desk = visit.desk,
                                         printer = visit.printerId, call = visit.call, reply] {
        try {
            printAgain(services, desk, printer, call, reply);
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
            return Result{"", Status::NoContent};
        });
    };
}

Result getJob(const Visit& visit) {
    Json view = viewJob(visit.services, visit.desk, visit.printerId);
    view["state"] = stateText(visit.services.fleet, visit.printer());
    if (view["state"] == "Error") {
        view["error"] = errorText(visit.services.fleet, visit.printer());
    }
    return {dumpJson(view)};
}

void commandJob(const Visit& visit, const Reply& reply) {
    const std::string command = visit.params().text("command");
    if (command != "start" && command != "pause" && command != "cancel" && command != "restart") {
        visit.refuseCommand();
    }
    visit.requireOnline();
    const fleet::Printer& printer = visit.printer();
    fleet::Printers::requireNoCardPrint(printer, fmt::format("take the command {}", command));
    const fleet::Job* job = visit.services.fleet.jobs().findUnfinished(
        printer.job.value_or(printer.claimant.value_or(0)));
    const bool active = job != nullptr;
    if (active == (command == "start")) {
        throw Problem(Status::Conflict,
                      active ? "The printer has a job already." : "The printer has no job.");
    }
    if (command == "pause") {
        pauseOrResume(visit, job->record, reply);
    } else if (command == "cancel") {
        visit.services.fleet.cancel(job->record.id, replyDone(reply));
    } else if (command == "restart") {
        restart(visit, job->record, reply);
    } else {
        start(visit, reply);
    }
}

}  // namespace spinneret::octoprint
