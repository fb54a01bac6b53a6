#pragma once

#include "core/registry/registry.h"
#include "core/settings/config.h"

namespace spinneret::test {

struct Spun {
    std::string gcode;
    Warnings warnings;
};

inline Spun spinVase(const std::string& profile, const std::string& config,
                     registry::Inputs inputs = {}) {
    const registry::Generator& spin = registry::findGenerator("spin");
    Spun spun;
    settings::Settings settings(spin.scope());
    settings.apply(settings::readConfig({"config", config}), spun.warnings);
    inputs["profile"] = {"vase.data", profile};
    StringSink sink;
    registry::GeneratorRun(spin, settings, inputs, spun.warnings).writeGcode(sink);
    spun.gcode = sink.bytes();
    return spun;
}

}  // namespace spinneret::test
