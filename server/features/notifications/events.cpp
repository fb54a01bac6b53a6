#include "server/features/notifications/events.h"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/runtime/log.h"
#include "core/runtime/wall_clock.h"
#include "core/text/strings.h"
#include "server/features/printers/views.h"
#include "server/model/analysis_view.h"

namespace spinneret::notifications {
namespace {

std::optional<EventKind> kindOf(JobState from, JobState to) {
    switch (to) {
        case JobState::Printing:
            return isWaiting(from) ? EventKind::Started : EventKind::Resumed;
        case JobState::Paused:
            return EventKind::Paused;
        case JobState::Interrupted:
            return EventKind::Interrupted;
        case JobState::Done:
            return EventKind::Done;
        case JobState::Cancelled:
            return EventKind::Cancelled;
        case JobState::Failed:
            return EventKind::Failed;
        default:
            return std::nullopt;
    }
}

Json describeJob(fleet::Fleet& fleet, const fleet::Job* job) {
    if (job == nullptr) {
        return nullptr;
    }
    const auto left = fleet.secondsLeft(*job);
    return {{"id", job->record.id},
            {"name", job->record.name},
            {"state", kJobStateNames(job->record.state)},
            {"progress", rounded(job->record.progress, 1000)},
            {"secondsLeft", left ? Json(std::ceil(*left)) : Json()},
            {"error", orNull(job->record.error)}};
}

/// Chat services show `text`, and would take <, > and & in it for links and mentions.
std::string asChatText(std::string_view sentence) {
    std::string escaped;
    for (const char c : text::trim(sentence)) {
        const std::size_t special = std::string_view("<>&").find(c);
        escaped += special == std::string_view::npos ? std::string(1, c)
                                                     : std::array{"&lt;", "&gt;", "&amp;"}[special];
    }
    return escaped;
}

Event makeEvent(fleet::Fleet& fleet, EventKind kind, const fleet::Printer* printer,
                const fleet::Job* job) {
    Json body{{"event", kEventNames(kind)},
              {"time", unixNow()},
              {"printer", nullptr},
              {"job", describeJob(fleet, job)}};
    if (printer != nullptr) {
        body["printer"] = {{"id", printer->record.id}, {"name", printer->name()}};
    }
    if (kind == EventKind::Alarm) {
        const Alarm& alarm = printer->alarms.back();
        body["alarm"] = {{"kind", alarm.kind}, {"message", alarm.message}};
        body["text"] = asChatText(fmt::format("Alarm on {}: {}", printer->name(), alarm.message));
    } else {
        body["text"] = asChatText(fmt::format("{}{}: {}. {}", job->record.name,
                                              printer != nullptr ? " on " + printer->name() : "",
                                              kEventNames(kind), job->record.error));
    }
    return {kind, dumpJson(body)};
}

std::optional<Event> eventFor(fleet::Fleet& fleet, const fleet::Transition& transition) {
    if (const auto* alarm = std::get_if<fleet::AlarmAdded>(&transition)) {
        const fleet::Printer& printer = fleet.printers().get(alarm->printer);
        return makeEvent(fleet, EventKind::Alarm, &printer,
                         fleet.jobs().findUnfinished(printer.job.value_or(0)));
    }
    const auto& change = std::get<fleet::JobStateChanged>(transition);
    const fleet::Job* job = fleet.jobs().findUnfinished(change.job);
    const auto kind = kindOf(change.from, job->record.state);
    if (!kind) {
        return std::nullopt;
    }
    const auto& printer = job->record.printer;
    return makeEvent(fleet, *kind, printer ? &fleet.printers().get(*printer) : nullptr, job);
}

}  // namespace

void listenToEvents(fleet::Fleet& fleet, std::function<void(const Event&)> listener) {
    fleet.events().onTransition([&fleet, listener = std::move(listener)](const auto& transition) {
        try {
            if (const auto event = eventFor(fleet, transition)) {
                listener(*event);
            }
        } catch (const std::exception& error) {
            log::error(fmt::format("An event cannot be passed on: {}", error.what()));
        }
    });
}

Json describePrinter(fleet::Fleet& fleet, const fleet::Printer& printer) {
    return {{"id", printer.record.id},
            {"name", printer.name()},
            {"state", serial::kPrinterStateNames(fleet.stateOf(printer))},
            {"bedClear", printer.record.bedClear},
            {"alarm", printer.alarms.empty() ? Json() : Json(printer.alarms.back().message)},
            {"temperatures", printers::viewTemperatures(printer.temperatures)},
            {"card", printers::viewCard(printer.status.card)},
            {"busy", orNull(printer.status.busy)},
            {"job", describeJob(fleet, fleet.jobs().findUnfinished(printer.job.value_or(0)))}};
}

}  // namespace spinneret::notifications
