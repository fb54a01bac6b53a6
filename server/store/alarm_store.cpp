#include "server/store/alarm_store.h"

namespace spinneret::store {

std::vector<Alarm> loadAlarms(Database& database, PrinterId printer) {
    std::vector<Alarm> alarms;
    database.query("SELECT kind, message, raised_at FROM alarms WHERE printer = ? ORDER BY id",
                   {printer}, [&](Row& row) {
                       alarms.push_back({row.text(), row.text(), row.integer()});
                   });
    return alarms;
}

void addAlarm(Database& database, PrinterId printer, const Alarm& alarm) {
    database.transaction([&] {
        database.run("INSERT INTO alarms (printer, kind, message, raised_at) VALUES (?, ?, ?, ?)",
                     {printer, alarm.kind, alarm.message, alarm.raisedAt});
        database.run(
            "DELETE FROM alarms WHERE id IN"
            " (SELECT id FROM alarms WHERE printer = ? ORDER BY id DESC LIMIT -1 OFFSET ?)",
            {printer, static_cast<std::int64_t>(kKeptAlarms)});
    });
}

void clearAlarms(Database& database, PrinterId printer) {
    database.run("DELETE FROM alarms WHERE printer = ?", {printer});
}

}  // namespace spinneret::store
