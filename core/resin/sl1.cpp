#include "core/resin/sl1.h"

#include "core/compression/damage.h"
#include "core/text/numbers.h"

namespace spinneret::resin {
namespace {

std::optional<std::string_view> valueIn(std::string_view ini, std::string_view key) {
    for (std::string_view line : text::split(ini, "\r\n")) {
        if (text::toLower(text::trim(text::takeUntil(line, '='))) == text::toLower(key)) {
            return text::trim(line);
        }
    }
    return std::nullopt;
}

}  // namespace

bool isSl1Config(std::string_view config) {
    return valueIn(config, "jobDir") || valueIn(config, "expTime");
}

void readSl1(std::string_view config, std::string_view profile, const std::string& name,
             std::size_t layers, Job& job) {
    constexpr double kLargestValue = 1e6;
    const auto numberIn = [&](std::string_view ini, std::string_view key, double absent) {
        const auto value = valueIn(ini, key);
        const auto number = value ? text::parseNumber(*value) : absent;
        if (!number || *number < 0 || *number > kLargestValue) {
            compression::refuseDamaged(
                name, fmt::format("its {} is {}", key, text::quote(value.value_or(""))));
        }
        return *number;
    };
    const double stated = numberIn(config, "numFast", 0) + numberIn(config, "numSlow", 0);
    if (stated > 0 && stated != static_cast<double>(layers)) {
        compression::refuseDamaged(
            name, fmt::format("it should have {:g} layers, and has {}", stated, layers));
    }
    job.format = "SL1";
    const bool isPortrait = valueIn(profile, "display_orientation") == "portrait";
    job.panelWidth =
        numberIn(profile, isPortrait ? "display_height" : "display_width", job.panelWidth);
    job.panelHeight =
        numberIn(profile, isPortrait ? "display_width" : "display_height", job.panelHeight);
    job.layerHeight = numberIn(config, "layerHeight", job.layerHeight);
    job.usual.lightOn = numberIn(config, "expTime", job.usual.lightOn);
    job.bottom.lightOn = numberIn(config, "expTimeFirst", job.bottom.lightOn);
    job.bottomLayers = static_cast<std::size_t>(
        numberIn(config, "numFade", static_cast<double>(job.bottomLayers)));
    job.setLayers(name, layers);
    job.cautions.push_back(fmt::format(
        "An SL1 file cannot hold waits by layer, and has no lift. A UVJ of it lifts {:g} mm "
        "(liftHeight), and exposes its first {} layers as long as the first.",
        job.usual.liftHeight, job.bottomLayers));
}

}  // namespace spinneret::resin
