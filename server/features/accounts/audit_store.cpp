#include "server/features/accounts/audit_store.h"

#include "core/runtime/wall_clock.h"

namespace spinneret::store {

void addAuditEntry(Database& database, const AuditEntry& entry) {
    database.transaction([&] {
        const std::int64_t id = database.insert(
            "INSERT INTO audit (at, actor, by_key, address, action, details) VALUES (?, ?, ?, ?, "
            "?, ?)",
            {unixNow(), entry.actor, entry.byKey, entry.address, entry.action, entry.details});
        database.run("DELETE FROM audit WHERE id <= ?", {id - kKeptAuditEntries});
    });
}

std::vector<AuditEntry> loadAudit(Database& database, std::int64_t before, std::int64_t limit) {
    std::vector<AuditEntry> entries;
    database.query(
        "SELECT id, at, actor, by_key, address, action, details FROM audit WHERE id < ?"
        " ORDER BY id DESC LIMIT ?",
        {before, limit}, [&](Row& row) {
            entries.push_back({row.integer(), row.integer(), row.text(), row.flag(), row.text(),
                               row.text(), row.text()});
        });
    return entries;
}

}  // namespace spinneret::store
