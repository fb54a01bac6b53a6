#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "server/store/printer_store.h"

namespace spinneret::store {

inline constexpr std::size_t kKeptAlarms = 20;

/// Oldest first.
std::vector<Alarm> loadAlarms(Database& database, PrinterId printer);

/// Drops all but the newest kKeptAlarms.
void addAlarm(Database& database, PrinterId printer, const Alarm& alarm);

void clearAlarms(Database& database, PrinterId printer);

}  // namespace spinneret::store
