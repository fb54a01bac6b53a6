#include <fmt/chrono.h>

#include <nlohmann/json.hpp>

#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "server/api/handlers.h"
#include "server/features/history/history_store.h"
#include "server/features/printers/views.h"
#include "server/model/analysis_view.h"

namespace spinneret::api {
namespace {

store::HistoryFilter readFilter(const Params& params) {
    store::HistoryFilter filter;
    filter.since = params.has("since") ? params.id("since") : filter.since;
    filter.until = params.has("until") ? params.id("until") : filter.until;
    filter.printer = params.has("printer") ? std::optional(params.id("printer")) : std::nullopt;
    return filter;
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

Json viewTotals(const store::Totals& totals) {
    return {{"done", totals.done},
            {"cancelled", totals.cancelled},
            {"failed", totals.failed},
            {"seconds", totals.seconds},
            {"filamentMm", rounded(totals.filamentMm)}};
}

}  // namespace

Result listQueue(Services& services, Call& call) {
    const auto& queue = services.fleet.jobs().queue();
    const std::int64_t first = pageOffset(call.params);
    const std::int64_t end = first + pageLimit(call.params);
    Json jobs = Json::array();
    std::int64_t index = 0;
    for (auto place = queue.begin(); place != queue.end() && index < end; ++place, ++index) {
        if (index >= first) {
            jobs.push_back(viewJob(services.fleet, *place->second));
        }
    }
    return {dumpJson({{"total", queue.size()}, {"jobs", jobs}})};
}

Result listHistory(Services& services, Call& call) {
    const Params& params = call.params;
    Json entries = Json::array();
    const auto add = [&](const store::HistoryEntry& entry) {
        entries.push_back({{"id", entry.id},
                           {"name", entry.name},
                           {"outcome", entry.outcome},
                           {"printer", orNull(entry.printer)},
                           {"printerName", orNull(entry.printerName)},
                           {"startedAt", orNull(entry.startedAt)},
                           {"finishedAt", entry.finishedAt},
                           {"seconds", entry.seconds()},
                           {"filamentMm", rounded(entry.filamentMm)},
                           {"error", orNull(entry.error)}});
    };
    store::forEachInHistory(services.data.database(), readFilter(params), pageOffset(params),
                            pageLimit(params), add);
    return {dumpJson(entries)};
}

Result exportHistory(Services& services, Call& call) {
    // Without the mark, Excel would not read it as UTF-8.
    std::string csv(text::kUtf8Bom);
    csv += "id,name,outcome,printer,started,finished,seconds,filament_mm,error\r\n";
    const auto add = [&](const store::HistoryEntry& entry) {
        csv += fmt::format("{},{},{},{},{},{},{},{},{}\r\n", entry.id, textCell(entry.name),
                           entry.outcome, textCell(entry.printerName), timeCell(entry.startedAt),
                           timeCell(entry.finishedAt), entry.seconds(),
                           text::formatDecimal(entry.filamentMm, 1), textCell(entry.error));
    };
    store::forEachInHistory(services.data.database(), readFilter(call.params), 0, -1, add);
    const auto content = std::make_shared<StringSource>(std::move(csv));
    return {.download =
                Download{content, content->size(), "history.csv", "text/csv; charset=utf-8"}};
}

Result getStatistics(Services& services, Call& call) {
    store::Totals all;
    Json printers = Json::array();
    for (const auto& [printer, totals] :
         store::sumHistory(services.data.database(), readFilter(call.params))) {
        all.add(totals);
        if (printer != 0) {
            printers.push_back(viewTotals(totals));
            printers.back()["printer"] = printer;
        }
    }
    Json view = viewTotals(all);
    view["printers"] = printers;
    return {dumpJson(view)};
}

}  // namespace spinneret::api
