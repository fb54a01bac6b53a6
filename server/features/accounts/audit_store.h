#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "server/store/database.h"

namespace spinneret::store {

/// Something that someone has started, stopped or changed.
struct AuditEntry {
    std::int64_t id = 0;
    std::int64_t time = 0;
    std::string actor;
    bool byKey = false;
    std::string address;
    std::string action;
    /// A JSON object.
    std::string details = "{}";
};

inline constexpr std::int64_t kKeptAuditEntries = 100'000;

/// Sets its id and time itself, and drops the oldest entry past kKeptAuditEntries.
void addAuditEntry(Database& database, const AuditEntry& entry);

/// The newest `limit` with an id below `before`, newest first.
std::vector<AuditEntry> loadAudit(Database& database, std::int64_t before, std::int64_t limit);

}  // namespace spinneret::store
