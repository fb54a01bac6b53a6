#pragma once

#include "core/resin/stack.h"

/// Elegoo's format, version 3.0. Failures throw InputError.
namespace spinneret::resin {

std::unique_ptr<Stack> openGoo(std::unique_ptr<SeekableSource> file, const std::string& name,
                               const settings::Settings& rest);

/// A copy in which only each layer's wait differs, and the two switches without which a printer
/// would not heed it.
void copyGoo(SeekableSource& file, const std::string& name, std::span<const double> delays,
             ByteSink& sink);

}  // namespace spinneret::resin
