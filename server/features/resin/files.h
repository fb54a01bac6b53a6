#pragma once

#include "core/resin/light_off_delays.h"
#include "core/runtime/files.h"

/// Resin jobs as files on this machine. Failures throw InputError.
namespace spinneret::resin {

/// A resin file, a folder of PNGs, or a mesh, which `slice`'s settings scale and turn.
std::unique_ptr<Stack> openPath(const fs::path& path, const std::string& name,
                                const settings::Settings& rest, const settings::Settings& slice,
                                Warnings& warnings);

/// `slice` with a bed that any model fits, so that only the panel limits it.
slicer::Options optionsForPanel(settings::Settings slice);

/// Throws unless the rests of such a job can be written as `format`: uvj, goo, csv, json or svg.
void requireWritable(std::string_view format, std::string_view ofJob);

/// As uvj or goo. `path` is the file that the stack was opened from.
void writeWithDelays(Stack& stack, const fs::path& path, std::string_view format,
                     std::span<const double> delays, ByteSink& sink,
                     const slicer::Progress& progress);

/// As csv, json or svg.
std::string reportAs(std::string_view format, const LightOffDelays& delays, const Job& job);

}  // namespace spinneret::resin
