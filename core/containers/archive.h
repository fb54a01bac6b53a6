#pragma once

#include <string_view>

#include "core/containers/container.h"

/// Jobs in ZIP files: Cura's .ufp, the .gcode.3mf of Bambu Studio and Orca, or one zipped job.
namespace spinneret::containers {

bool isArchive(std::string_view head);

bool isGoo(std::string_view head);

/// Whether a file of this name is meant for a resin printer.
bool isResinName(std::string_view name);

[[noreturn]] void refuseAsResin(std::string_view name);

/// The G-code that it gives may itself be packed.
OpenedJob openArchive(std::unique_ptr<SeekableSource> file, const std::string& name,
                      std::optional<std::uint64_t> plate, std::uint64_t limit);

}  // namespace spinneret::containers
