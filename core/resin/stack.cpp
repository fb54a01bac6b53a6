#include "core/resin/stack.h"

#include <fmt/core.h>

#include <bit>

#include "core/base/limits.h"
#include "core/compression/damage.h"
#include "core/compression/zip.h"
#include "core/containers/archive.h"
#include "core/resin/goo.h"

namespace spinneret::resin {

Job::Job(const settings::Settings& rest)
    : layerHeight(rest.number("layerHeight")),
      usual{.lightOn = rest.number("exposure"),
            .liftHeight = rest.number("liftHeight"),
            .liftSpeed = rest.number("liftSpeed"),
            .retractHeight = rest.number("liftHeight"),
            .retractSpeed = rest.number("returnSpeed")},
      bottom(usual),
      bottomLayers(static_cast<std::size_t>(rest.number("bottomCount"))) {
    bottom.lightOn = rest.number("bottomExposure");
}

void Job::setSize(const std::string& name, std::uint64_t pixelsAcross, std::uint64_t pixelsDown,
                  double pixelSize) {
    if (pixelsAcross == 0 || pixelsDown == 0) {
        compression::refuseDamaged(name, "its layers have no pixels");
    }
    if (std::max(pixelsAcross, pixelsDown) > limits::kPanelSide ||
        pixelsAcross * pixelsDown > limits::kPanelPixels) {
        throw LimitError(fmt::format(
            "{} has layers of {} x {} pixels. The limit is {} each way, and {} million in all.",
            name, pixelsAcross, pixelsDown, limits::kPanelSide, limits::kPanelPixels / 1'000'000));
    }
    width = static_cast<std::uint32_t>(pixelsAcross);
    height = static_cast<std::uint32_t>(pixelsDown);
    panelWidth = width * pixelSize;
    panelHeight = height * pixelSize;
}

void Job::setLayers(const std::string& name, std::uint64_t count) {
    if (count == 0) {
        throw InputError(name + " has no layers.");
    }
    if (count > limits::kResinLayers) {
        throw LimitError(fmt::format("{} has {} layers, and the limit is {}.", name, count,
                                     limits::kResinLayers));
    }
    if (layerHeight <= 0 || layerHeight >= 100) {
        compression::refuseDamaged(name, fmt::format("its layers are {:g} mm high", layerHeight));
    }
    for (std::size_t layer = 0; layer < count; ++layer) {
        layers.push_back(
            {static_cast<double>(layer + 1) * layerHeight, layer < bottomLayers ? bottom : usual});
    }
}

void Job::check(const std::string& name) const {
    const auto isPlausible = [](const Exposure& exposure) {
        constexpr double kLargestValue = 1e6;
        const auto values =
            std::bit_cast<std::array<double, sizeof(Exposure) / sizeof(double)>>(exposure);
        return std::ranges::min(values) >= 0 && std::ranges::max(values) <= kLargestValue;
    };
    if (std::min(panelWidth, panelHeight) <= 0) {
        compression::refuseDamaged(
            name, fmt::format("its panel is {:g} x {:g} mm", panelWidth, panelHeight));
    }
    if (!isPlausible(usual) || !isPlausible(bottom)) {
        compression::refuseDamaged(name, "a time, a lift or a speed in it is negative or huge");
    }
    for (std::size_t index = 0; index < layers.size(); ++index) {
        const Layer& layer = layers[index];
        if (!isPlausible(layer.exposure)) {
            compression::refuseDamaged(
                name,
                fmt::format("a time, a lift or a speed of layer {} is negative or huge", index));
        }
        // A layer may be exposed twice.
        if (layer.z <= 0 || (index > 0 && layer.z < layers[index - 1].z)) {
            compression::refuseDamaged(
                name, fmt::format("layer {} does not rise: its Z is {:g}", index, layer.z));
        }
    }
}

void Job::cautionOfExposure() {
    cautions.push_back(fmt::format(
        "The layers are {:g} mm high, with pixels of {:g} mm. They are exposed for {:g} s, and "
        "the first {} for {:g} s. Check that against your printer and resin: layerHeight, "
        "pixelSize, exposure, bottomCount and bottomExposure set them.",
        layerHeight, panelWidth / width, usual.lightOn, bottomLayers, bottom.lightOn));
}

std::unique_ptr<Stack> openStack(std::unique_ptr<SeekableSource> file, const std::string& name,
                                 const settings::Settings& rest) {
    const std::string head = readUpTo(*file, 16);
    if (containers::isGoo(head)) {
        return openGoo(std::move(file), name, rest);
    }
    if (!containers::isArchive(head)) {
        return nullptr;
    }
    const compression::Zip zip(std::move(file), name);
    Files files{{}, [zip, name](std::size_t index, std::uint64_t limit) {
                    const compression::Zip::Entry& entry = zip.entries()[index];
                    if (entry.size > limit) {
                        compression::refuseTooLarge(
                            fmt::format("{} in {}", text::quote(entry.name), name), limit);
                    }
                    return readUpTo(*zip.open(entry), entry.size + 1);
                }};
    for (const compression::Zip::Entry& entry : zip.entries()) {
        // A model's thumbnails are no layers.
        if (entry.name.ends_with(".model")) {
            return nullptr;
        }
        files.names.push_back(entry.name);
    }
    return openPngs(std::move(files), name, rest);
}

}  // namespace spinneret::resin
