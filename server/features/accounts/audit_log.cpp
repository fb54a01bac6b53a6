#include "server/features/accounts/audit_log.h"

#include "core/runtime/wall_clock.h"

namespace spinneret::accounts {

void AuditLog::add(const AuditEntry& entry) {
    database_.transaction([&] {
        const std::int64_t id = database_.insert(
            "INSERT INTO audit (at, actor, by_key, address, action, details) VALUES (?, ?, ?, ?, "
            "?, ?)",
            {unixNow(), entry.actor, entry.byKey, entry.address, entry.action, entry.details});
        database_.run("DELETE FROM audit WHERE id <= ?", {id - kKeptAuditEntries});
    });
}

std::vector<AuditEntry> AuditLog::load(std::int64_t before, std::int64_t limit) {
    std::vector<AuditEntry> entries;
    database_.query(
        "SELECT id, at, actor, by_key, address, action, details FROM audit WHERE id < ?"
        " ORDER BY id DESC LIMIT ?",
        {before, limit}, [&](store::Row& row) {
            entries.push_back({row.integer(), row.integer(), row.text(), row.flag(), row.text(),
                               row.text(), row.text()});
        });
    return entries;
}

}  // namespace spinneret::accounts
