#include "server/features/history/routes.h"

#include <fmt/chrono.h>
#include "core/text/encoding.h"
#include "core/text/numbers.h"

namespace spinneret::history {
namespace {

using namespace schema;

// clang-format off
const View<HistoryEntry> kEntry("HistoryEntry", {
    {"id", &HistoryEntry::id, integer()},
    {"name", &HistoryEntry::name, string()},
    {"outcome", &HistoryEntry::outcome, choice({"done", "cancelled", "failed"})},
    {"printer", &HistoryEntry::printer, nullable(integer())},
    {"printerName", &HistoryEntry::printerName, nullable(string())},
    {"startedAt", &HistoryEntry::startedAt, nullable(integer())},
    {"finishedAt", &HistoryEntry::finishedAt, integer()},
    {"seconds", &HistoryEntry::seconds, integer()},
    {"filamentMm", &HistoryEntry::filamentMm, decimal()},
    {"error", &HistoryEntry::error, nullable(string())},
});

const View<Totals> kTotals(nullptr, {
    {"done", &Totals::done, integer()},
    {"cancelled", &Totals::cancelled, integer()},
    {"failed", &Totals::failed, integer()},
    {"seconds", &Totals::seconds, integer()},
    {"filamentMm", &Totals::filamentMm, decimal()},
});
// clang-format on

HistoryFilter readFilter(const Call& call) {
    return {call.find<std::int64_t>("since").value_or(0),
            call.find<std::int64_t>("until").value_or(INT64_MAX), call.find<PrinterId>("printer")};
}

/// A spreadsheet would run a cell that starts like a formula, so that gets an apostrophe first.
std::string textCell(std::string_view text) {
    std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
    for (const char c : text) {
        cell.append(c == '"' ? 2 : 1, c);
    }
    return cell + '"';
}

std::string timeCell(const std::optional<std::int64_t>& time) {
    return time ? fmt::format("{:%FT%TZ}", fmt::gmtime(static_cast<std::time_t>(*time))) : "";
}

Json listHistory(History& history, Call& call) {
    Json entries = Json::array();
    history.forEach(readFilter(call), call.get<std::int64_t>("offset"),
                    call.get<std::int64_t>("limit"),
                    [&](const HistoryEntry& entry) { entries.push_back(kEntry.view(entry)); });
    return entries;
}

Download exportHistory(History& history, Call& call) {
    // Without the mark, Excel would not read it as UTF-8.
    std::string csv(text::kUtf8Bom);
    csv += "id,name,outcome,printer,started,finished,seconds,filament_mm,error\r\n";
    history.forEach(readFilter(call), 0, -1, [&](const HistoryEntry& entry) {
        csv += fmt::format("{},{},{},{},{},{},{},{},{}\r\n", entry.id, textCell(entry.name),
                           entry.outcome, textCell(entry.printerName), timeCell(entry.startedAt),
                           timeCell(entry.finishedAt), entry.seconds(),
                           text::formatDecimal(entry.filamentMm, 1), textCell(entry.error));
    });
    return downloadOfBytes(std::move(csv), "text/csv; charset=utf-8", "history.csv");
}

Json getStatistics(History& history, Call& call) {
    Totals all;
    Json printers = Json::array();
    for (const auto& [printer, totals] : history.sum(readFilter(call))) {
        all.add(totals);
        if (printer != 0) {
            printers.push_back(kTotals.view(totals));
            printers.back()["printer"] = printer;
        }
    }
    Json view = kTotals.view(all);
    view["printers"] = printers;
    return view;
}

}  // namespace

void addRoutes(Routes& routes, History& history) {
    const Fields filter{{"since", integer(), "Finished at or after this time"},
                        {"until", integer(), "Finished before this time"},
                        {"printer", integer()}};
    const Type ofPrinter = object(Fields{{"printer", integer()}} + kTotals.fields());
    const Type statistics =
        named("Statistics", object(kTotals.fields() + Fields{{"printers", listOf(ofPrinter)}}));

    routes
        .add("GET", "/history", "history.list", Role::Viewer,
             "Finished jobs, the last to finish first")
        .takes(filter + Fields{offsetField(), limitField()})
        .answers(listOf(kEntry.type()))
        .handledBy(listHistory, history);
    routes.add("GET", "/history.csv", "history.export", Role::Viewer, "All finished jobs as CSV")
        .takes(filter)
        .sends({"text/csv"})
        .handledBy(exportHistory, history);
    routes.add("GET", "/statistics", "statistics", Role::Viewer, "Totals of the history")
        .takes(filter)
        .answers(statistics)
        .handledBy(getStatistics, history);
}

}  // namespace spinneret::history
