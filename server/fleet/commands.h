#pragma once

#include <string>
#include <vector>

#include "core/machine/machine_limits.h"
#include "server/store/printer_store.h"

namespace spinneret::fleet {

/// Lines that a person typed, as the printer should get them. Throws InputError for one that is no
/// command, holds a line break, or heats past the machine's limits.
serial::Script checkCommands(const std::vector<std::string>& lines, const MachineLimits& machine);

/// Throws InputError, naming the script, if one of a printer's scripts could not be sent.
void checkScripts(const store::PrinterSettings& settings);

serial::SessionSettings sessionSettingsFor(const store::PrinterSettings& settings);

}  // namespace spinneret::fleet
