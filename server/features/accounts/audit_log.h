#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "server/store/database.h"

namespace spinneret::accounts {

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

/// Who has changed what.
class AuditLog {
public:
    explicit AuditLog(store::Database& database) : database_(database) {}

    /// Sets its id and time itself, and drops the oldest entry past kKeptAuditEntries.
    void add(const AuditEntry& entry);
    /// The newest `limit` with an id below `before`, newest first.
    std::vector<AuditEntry> load(std::int64_t before, std::int64_t limit);

private:
    store::Database& database_;
};

}  // namespace spinneret::accounts
