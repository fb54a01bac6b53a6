#include "core/resin/uvj.h"

#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/compression/damage.h"
#include "core/compression/zip_writer.h"
#include "core/resin/png.h"

namespace spinneret::resin {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::array<std::pair<const char*, double Exposure::*>, 14> kExposureFields{{
    {"WaitTimeBeforeCure", &Exposure::waitBeforeCure},
    {"LightOffTime", &Exposure::lightOff},
    {"LightOnTime", &Exposure::lightOn},
    {"LightPWM", &Exposure::pwm},
    {"WaitTimeAfterCure", &Exposure::waitAfterCure},
    {"LiftHeight", &Exposure::liftHeight},
    {"LiftSpeed", &Exposure::liftSpeed},
    {"LiftHeight2", &Exposure::liftHeight2},
    {"LiftSpeed2", &Exposure::liftSpeed2},
    {"WaitTimeAfterLift", &Exposure::waitAfterLift},
    {"RetractHeight", &Exposure::retractHeight},
    {"RetractSpeed", &Exposure::retractSpeed},
    {"RetractHeight2", &Exposure::retractHeight2},
    {"RetractSpeed2", &Exposure::retractSpeed2},
}};

Exposure readExposure(const Json& owner, const char* name, Exposure exposure) {
    const Json written = owner.value(name, Json::object());
    for (const auto& [key, field] : kExposureFields) {
        exposure.*field = written.value(key, exposure.*field);
    }
    return exposure;
}

void readConfig(const Json& config, const std::string& name, std::size_t layers, Job& job) {
    const Json& properties = config.at("Properties");
    const Json& size = properties.at("Size");
    if (size.value("Layers", Json(layers)) != layers ||
        size.value("X", Json(job.width)) != job.width ||
        size.value("Y", Json(job.height)) != job.height) {
        compression::refuseDamaged(
            name,
            fmt::format("it has {} layers of {} x {} pixels, and its config.json says otherwise",
                        layers, job.width, job.height));
    }
    job.format = "UVJ";
    job.panelWidth = size.value("Millimeter", Json::object()).value("X", job.panelWidth);
    job.panelHeight = size.value("Millimeter", Json::object()).value("Y", job.panelHeight);
    job.layerHeight = size.value("LayerHeight", job.layerHeight);
    job.usual = readExposure(properties, "Exposure", job.usual);
    job.bottom = readExposure(properties, "Bottom", job.usual);
    job.bottomLayers = static_cast<std::size_t>(
        std::clamp(properties.value("Bottom", Json::object()).value("Count", 0.0), 0.0, 65'535.0));
    job.antiAliasing =
        static_cast<int>(std::clamp(properties.value("AntiAliasLevel", 1.0), 1.0, 255.0));
    job.vendor = properties.value("Vendor", Json::object()).dump();
    job.setLayers(name, layers);

    const Json own = config.value("Layers", Json());
    if (!own.empty() && own.size() != layers) {
        compression::refuseDamaged(
            name,
            fmt::format("it has {} layers, and its config.json lists {}", layers, own.size()));
    }
    // Some give a layer's bottom as its Z.
    const double lift = !own.empty() && own.at(0).value("Z", 1.0) == 0 ? job.layerHeight : 0;
    for (std::size_t index = 0; index < own.size(); ++index) {
        Job::Layer& layer = job.layers[index];
        layer = {own.at(index).value("Z", layer.z - lift) + lift,
                 readExposure(own.at(index), "Exposure", layer.exposure)};
    }
    job.check(name);
}

double tidy(double value) {
    return std::round(value * 1e5) / 1e5;
}

/// UVtools takes the wait and the light-off time for alternatives, and a missing field for its own
/// default.
Json describeExposure(Exposure exposure, double rest) {
    exposure.waitBeforeCure = rest;
    exposure.lightOff = 0;
    Json described;
    for (const auto& [key, field] : kExposureFields) {
        described[key] = tidy(exposure.*field);
    }
    described["LightPWM"] = std::lround(std::clamp(exposure.pwm, 0.0, 255.0));
    return described;
}

/// A reader that knows no waits by layer gets the longest, which is safe.
std::string describeJob(const Job& job, std::span<const double> delays) {
    const std::span<const double> upper =
        delays.subspan(std::min(job.bottomLayers, delays.size() - 1));
    Json config;
    Json& properties = config["Properties"];
    properties["Size"] = {
        {"X", job.width},
        {"Y", job.height},
        {"Millimeter", {{"X", tidy(job.panelWidth)}, {"Y", tidy(job.panelHeight)}}},
        {"Layers", job.layers.size()},
        {"LayerHeight", tidy(job.layerHeight)}};
    properties["Exposure"] = describeExposure(job.usual, std::ranges::max(upper));
    properties["Bottom"] = describeExposure(job.bottom, std::ranges::max(delays));
    properties["Bottom"]["Count"] = std::min(job.bottomLayers, job.layers.size());
    properties["Vendor"] = Json::parse(job.vendor);
    properties["AntiAliasLevel"] = job.antiAliasing;
    for (std::size_t index = 0; index < job.layers.size(); ++index) {
        const Job::Layer& layer = job.layers[index];
        config["Layers"].push_back(
            {{"Z", tidy(layer.z)}, {"Exposure", describeExposure(layer.exposure, delays[index])}});
    }
    return config.dump(1);
}

}  // namespace

void readUvj(const std::string& config, const std::string& name, std::size_t layers, Job& job) {
    const auto limitDepth = [&](int depth, Json::parse_event_t, const Json&) {
        if (depth > limits::kNestingDepth) {
            compression::refuseDamaged(name, "its config.json is nested too deeply");
        }
        return true;
    };
    try {
        readConfig(Json::parse(config, limitDepth), name, layers, job);
    } catch (const Json::exception& error) {
        std::string_view cause = error.what();
        text::takeUntil(cause, ' ');
        compression::refuseDamaged(
            name, "its config.json cannot be read: " + text::shortName(cause, 200));
    }
}

void writeUvj(Stack& stack, std::span<const double> delays, ByteSink& sink,
              const slicer::Progress& progress) {
    constexpr std::size_t kLayersAtOnce = 16;
    const Job& job = stack.job();
    compression::ZipWriter zip(sink);
    zip.store("config.json", describeJob(job, delays));
    for (const NamedBytes& preview : job.previews) {
        zip.store(preview.name, preview.bytes);
    }
    for (std::size_t first = 0; first < job.layers.size(); first += kLayersAtOnce) {
        std::vector<std::string> pictures(std::min(kLayersAtOnce, job.layers.size() - first));
        for (std::size_t index = 0; index < pictures.size(); ++index) {
            pictures[index] = stack.fetch(first + index);
        }
        forEachInParallel(pictures.size(), [&](std::size_t index) {
            std::string& picture = pictures[index];
            if (!picture.starts_with("\x89PNG") || !readPngFacts(picture).isPlain) {
                picture = writePng(job.width, job.height, [&](const RowSink& rows) {
                    stack.draw(first + index, picture, rows);
                });
            }
        });
        for (std::size_t index = 0; index < pictures.size(); ++index) {
            zip.store(fmt::format("slice/{:08}.png", first + index), pictures[index]);
        }
        progress(static_cast<double>(first + pictures.size()) /
                 static_cast<double>(job.layers.size()));
    }
    zip.finish();
}

}  // namespace spinneret::resin
