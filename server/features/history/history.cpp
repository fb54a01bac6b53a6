#include "server/features/history/history.h"

namespace spinneret::history {
namespace {

constexpr const char* kFiltered =
    " FROM jobs INDEXED BY history WHERE finished_at >= ?1 AND finished_at < ?2"
    " AND (?3 IS NULL OR printer = ?3)";

}  // namespace

void History::forEach(const HistoryFilter& filter, std::int64_t offset, std::int64_t limit,
                      const std::function<void(const HistoryEntry&)>& visit) {
    database_.query(
        std::string("SELECT id, name, state, printer, printer_name, started_at, finished_at, "
                    "filament_mm, error") +
            kFiltered + " ORDER BY finished_at DESC, id DESC LIMIT ?4 OFFSET ?5",
        {filter.since, filter.until, filter.printer, limit, offset}, [&](store::Row& row) {
            visit({row.integer(), row.text(), row.text(), row.optionalInteger(), row.text(),
                   row.optionalInteger(), row.integer(), row.real(), row.text()});
        });
}

void Totals::add(const Totals& more) {
    done += more.done;
    cancelled += more.cancelled;
    failed += more.failed;
    seconds += more.seconds;
    filamentMm += more.filamentMm;
}

std::map<PrinterId, Totals> History::sum(const HistoryFilter& filter) {
    std::map<PrinterId, Totals> totals;
    database_.query(
        std::string("SELECT printer, state = 'done', state = 'cancelled', state = 'failed',"
                    " finished_at - started_at, filament_mm") +
            kFiltered,
        {filter.since, filter.until, filter.printer}, [&](store::Row& row) {
            Totals& printer = totals[row.integer()];
            printer.add({row.integer(), row.integer(), row.integer(), row.integer(), row.real()});
        });
    return totals;
}

PrintCount History::countPrints(const std::string& content) {
    PrintCount count;
    database_.query(
        "SELECT finished_at, state = 'done' FROM jobs WHERE content = ? AND content != ''"
        " AND finished_at IS NOT NULL AND started_at IS NOT NULL ORDER BY finished_at, id",
        {content}, [&](store::Row& row) {
            count.lastAt = row.integer();
            count.lastSucceeded = row.flag();
            ++(count.lastSucceeded ? count.successes : count.failures);
        });
    return count;
}

}  // namespace spinneret::history
