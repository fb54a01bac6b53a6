#include "server/features/resin/files.h"

#include <fmt/core.h>

#include "core/containers/archive.h"
#include "core/resin/goo.h"
#include "core/resin/report.h"
#include "core/resin/uvj.h"
#include "core/text/strings.h"
#include "server/pipeline/slicing/voxels.h"

namespace spinneret::resin {
namespace {

std::unique_ptr<Stack> openFolder(const fs::path& folder, const std::string& name,
                                  const settings::Settings& rest) {
    std::vector<std::string> names;
    // A UVJ that is unpacked has its layers one folder down.
    for (const char* within : {"", "slice"}) {
        std::error_code absent;
        for (const fs::directory_entry& entry : fs::directory_iterator(folder / within, absent)) {
            if (!entry.is_directory()) {
                names.push_back(fs::path(within) / entry.path().filename());
            }
        }
    }
    std::ranges::sort(names);
    const auto read = [folder, names](std::size_t file, std::uint64_t limit) {
        return readWhole(folder / names[file], limit);
    };
    auto stack = openPngs({names, read}, name, rest);
    if (!stack) {
        throw InputError(name + " is a folder with no PNG in it.");
    }
    return stack;
}

}  // namespace

slicer::Options optionsForPanel(settings::Settings slice) {
    constexpr double kLargestBed = 5000;
    for (const char* side : {"bed_size_x", "bed_size_y", "bed_size_z"}) {
        slice.set(side, kLargestBed, "the panel");
    }
    // These are for a nozzle, and might be refused for one.
    for (const char* height : {"layer_height", "first_layer_height"}) {
        slice.set(height, 0.05, "the panel");
    }
    return slicer::Options(std::move(slice));
}

std::unique_ptr<Stack> openPath(const fs::path& path, const std::string& name,
                                const settings::Settings& rest, const settings::Settings& slice,
                                Warnings& warnings) {
    if (fs::is_directory(path)) {
        return openFolder(path, name, rest);
    }
    if (auto stack = openStack(std::make_unique<FileSource>(path), name, rest)) {
        return stack;
    }
    if (containers::isResinName(name) || text::toLower(name).ends_with(".png")) {
        throw InputError(name +
                         " holds no layers. Give an SL1, SL1S, UVJ or GOO file, a folder or a ZIP "
                         "of PNGs, or a model.");
    }
    std::vector<slicer::ModelFile> model;
    model.push_back(slicing::openModel(name, path));
    return drawScene(slicing::loadScene(std::move(model), {}, optionsForPanel(slice), warnings),
                     rest);
}

void requireWritable(std::string_view format, std::string_view ofJob) {
    constexpr std::array kWritten{"uvj", "goo", "csv", "json", "svg"};
    if (format == "sl1" || format == "sl1s") {
        throw InputError(
            "An SL1 file cannot hold waits by layer. Write a .uvj, which UVtools can convert for a "
            "printer that takes them.");
    }
    if (std::ranges::find(kWritten, format) == kWritten.end()) {
        throw InputError(
            fmt::format("Rests are written as uvj, goo, csv, json or svg, and not {}.",
                        format.empty() ? "to a name with no ending" : "as " + text::quote(format)));
    }
    if (format == "goo" && ofJob != "GOO") {
        throw InputError(
            "A GOO file is written only as a copy of one. Write a .uvj, which UVtools can "
            "convert.");
    }
}

void writeWithDelays(Stack& stack, const fs::path& path, std::string_view format,
                     std::span<const double> delays, ByteSink& sink,
                     const slicer::Progress& progress) {
    if (format == "goo") {
        FileSource file(path);
        copyGoo(file, path.filename(), delays, sink);
    } else {
        writeUvj(stack, delays, sink, progress);
    }
}

std::string reportAs(std::string_view format, const LightOffDelays& delays, const Job& job) {
    if (format == "svg") {
        return plotAsSvg(delays);
    }
    return format == "csv" ? toCsv(delays, job) : toJson(delays, job);
}

}  // namespace spinneret::resin
