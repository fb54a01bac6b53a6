#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/fleet/job.h"
#include "server/fleet/printer.h"

/// Which printer may take which job. Nothing here changes anything.
namespace spinneret::fleet {

/// The printers that a job may go to, free ones first. One that names no printer goes to a virtual
/// one only while there is no other kind.
std::vector<const Printer*> candidatesFor(std::optional<PrinterId> boundPrinter,
                                          const std::map<PrinterId, Printer>& printers);

/// What a job's G-code must be made for, before `printer` can take it.
Target targetFor(const store::Recipe& recipe, const Printer& printer);

/// What the checks say of a job on one printer. Nothing until it has been made for that printer.
std::optional<std::vector<gcode::Finding>> findingsOn(const Job& job, const Printer& printer);

/// What keeps a prepared job off a printer, even a free one.
std::optional<Wait> findObstacle(const Job& job, const Printer& printer);

/// Why a queued job has not started on any of `candidates`.
Wait explainWait(const Job& job, const std::vector<const Printer*>& candidates);

}  // namespace spinneret::fleet
