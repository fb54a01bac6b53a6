#pragma once

#include "server/octoprint/compat_state.h"

/// Printers, jobs and files as OctoPrint 1.11 shows them.
namespace spinneret::octoprint {

/// Clients decide by this what they may ask for, and some split it into numbers.
inline constexpr const char* kVersion = "1.11.8";

/// One of those that Cura knows.
std::string stateText(fleet::Fleet& fleet, const fleet::Printer& printer);

std::string errorText(fleet::Fleet& fleet, const fleet::Printer& printer);

Json viewState(fleet::Fleet& fleet, const fleet::Printer& printer);

/// With each heater's offset.
Json viewHeaters(const fleet::Printer& printer);

/// The samples later than `after`, but only the newest `limit`.
Json viewHistory(const fleet::Printer& printer, std::int64_t after, std::size_t limit);

/// `job` and `progress`.
Json viewJob(Services& services, CompatState& compat, PrinterId id);

Json viewProfile(const fleet::Printer& printer, const std::string& base);

/// `base` ends with no slash.
std::string resourceOf(const std::string& path, const std::string& base);

/// `{name, path, origin, refs}`.
Json viewReference(const library::FileRecord& file, const std::string& base);
Json viewFileEvent(const std::string& path);
Json viewEntry(history::History& history, const library::FileRecord& file, const std::string& base);

/// With dashes.
std::string uuidOf(const fleet::Printer& printer);

}  // namespace spinneret::octoprint
