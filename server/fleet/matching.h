#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/fleet/job.h"
#include "server/fleet/printer.h"

/// Which printer may take which job. Nothing here changes anything.
namespace spinneret::fleet {

bool areAllVirtual(const std::map<PrinterId, Printer>& printers);

/// Whether a job is meant for a printer, by name and by tags. One that names no printer goes to a
/// virtual one only while there is no other kind.
bool isCandidate(const JobRecord& job, const Printer& printer, bool allVirtual);

/// Free ones first, and those out of service last.
std::vector<const Printer*> candidatesFor(const JobRecord& job,
                                          const std::map<PrinterId, Printer>& printers);

/// What a job's G-code must be made for, before `printer` can take it.
pipeline::Target targetFor(const JobInputs& inputs, const Printer& printer);

/// What the checks say of a job on one printer. Nothing until it has been made for that printer.
std::optional<std::vector<analysis::Finding>> findingsOn(const Job& job, const Printer& printer);

/// What keeps a prepared job off a printer, even a free one.
std::optional<analysis::Finding> findObstacle(const Job& job, const Printer& printer);

/// Why a queued job has not started. Empty in every other state.
Wait explainWait(const Job& job, const std::map<PrinterId, Printer>& printers);

}  // namespace spinneret::fleet
