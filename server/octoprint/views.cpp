#include "server/octoprint/views.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/runtime/wall_clock.h"
#include "core/text/strings.h"
#include "server/features/history/history.h"
#include "server/features/printers/views.h"
#include "server/http/header_values.h"

namespace spinneret::octoprint {
namespace {

using serial::PrinterState;

constexpr double kUsualFilament = 1.75;

std::string encodePath(const std::string& path) {
    std::string encoded;
    for (const std::string_view name : text::split(path, "/")) {
        encoded += '/';
        encoded += http::percentEncode(name);
    }
    return encoded;
}

std::string nameIn(const std::string& path) {
    return path.substr(path.rfind('/') + 1);
}

/// The volume is in cm³.
Json viewFilament(double length, const std::optional<double>& diameter) {
    const double radius = diameter.value_or(kUsualFilament) / 2;
    return {{"tool0",
             {{"length", rounded(length)},
              {"volume", rounded(length * radius * radius * std::numbers::pi / 1000)}}}};
}

Json viewSelected(const std::optional<ShownFile>& file,
                  const std::optional<std::int64_t>& lastSeconds) {
    const ShownFile shown = file.value_or(ShownFile{});
    const auto ifAny = [&](const auto& value) {
        return file ? Json(value) : Json();
    };
    return {{"file",
             {{"name", ifAny(nameIn(shown.path))},
              {"display", ifAny(nameIn(shown.path))},
              {"path", ifAny(shown.path)},
              {"origin", ifAny("local")},
              {"size", ifAny(shown.size)},
              {"date", ifAny(shown.date)}}},
            {"estimatedPrintTime", shown.seconds},
            {"lastPrintTime", lastSeconds},
            {"averagePrintTime", nullptr},
            {"filament",
             shown.filamentMm ? viewFilament(*shown.filamentMm, shown.filamentDiameter) : Json()},
            {"user", orNull(shown.user)}};
}

Json viewProgress(std::optional<double> fraction, std::int64_t size, std::int64_t seconds,
                  double left) {
    const auto ifAny = [&](const auto& value) {
        return fraction ? Json(value) : Json();
    };
    return {{"completion", ifAny(rounded(100 * fraction.value_or(0)))},
            {"filepos", ifAny(std::llround(fraction.value_or(0) * static_cast<double>(size)))},
            {"printTime", ifAny(seconds)},
            {"printTimeLeft", ifAny(std::llround(std::min(left, 1e15)))},
            {"printTimeLeftOrigin", ifAny("analysis")}};
}

/// The firmware tells only a name and how far it is.
Json viewCardJob(const serial::CardPrint& card) {
    Json view{{"job", viewSelected(std::nullopt, std::nullopt)},
              {"progress", viewProgress(std::nullopt, 0, 0, 0)}};
    view["job"]["file"].update({{"name", orNull(nameIn(card.file))},
                                {"display", orNull(nameIn(card.file))},
                                {"path", orNull(card.file)},
                                {"origin", "sdcard"}});
    view["progress"]["completion"] = rounded(100 * card.progress);
    return view;
}

Json viewGcodeAnalysis(const analysis::Analysis& analysis) {
    const Box box = analysis.printedBox().empty() ? Box{{}, {}} : analysis.printedBox();
    const Vec3 size = box.max - box.min;
    return {{"estimatedPrintTime", rounded(analysis.seconds)},
            {"filament", viewFilament(analysis.filamentMm, analysis.metadata.filamentDiameter)},
            {"dimensions",
             {{"width", rounded(size.x)}, {"depth", rounded(size.y)}, {"height", rounded(size.z)}}},
            {"printingArea",
             {{"minX", box.min.x},
              {"minY", box.min.y},
              {"minZ", box.min.z},
              {"maxX", box.max.x},
              {"maxY", box.max.y},
              {"maxZ", box.max.z}}}};
}

/// Null if the printer has none.
const fleet::Job* interruptedOn(fleet::Fleet& fleet, const fleet::Printer& printer) {
    const fleet::Job* job = fleet.jobs().findUnfinished(printer.job.value_or(0));
    return job != nullptr && job->record.state == JobState::Interrupted ? job : nullptr;
}

}  // namespace

std::string errorText(fleet::Fleet& fleet, const fleet::Printer& printer) {
    const fleet::Job* job = interruptedOn(fleet, printer);
    return job != nullptr ? "The print was interrupted. " + job->record.error
                          : printer.status.problem;
}

std::string stateText(fleet::Fleet& fleet, const fleet::Printer& printer) {
    constexpr EnumNames<PrinterState, 6> kTexts{
        {"Offline", "Connecting", "Operational", "Printing", "Paused", "Error"}};
    if (printer.status.state == PrinterState::Idle && interruptedOn(fleet, printer) != nullptr) {
        return "Error";
    }
    return std::string(printer.reservedJob && !printer.job ? "Starting"
                                                           : kTexts(fleet.stateOf(printer)));
}

Json viewState(fleet::Fleet& fleet, const fleet::Printer& printer) {
    const std::string text = stateText(fleet, printer);
    const bool printing = text == "Printing" || text == "Starting";
    const bool operational = printing || text == "Paused" || text == "Operational";
    return {{"text", text},
            {"error", errorText(fleet, printer)},
            {"flags",
             {{"operational", operational},
              {"ready", text == "Operational"},
              {"printing", printing},
              {"pausing", false},
              {"paused", text == "Paused"},
              {"resuming", false},
              {"cancelling", false},
              {"finishing", false},
              {"error", text == "Error"},
              {"closedOrError", text == "Offline" || text == "Error"},
              {"sdReady", false}}}};
}

Json viewHeaters(const fleet::Printer& printer) {
    Json heaters = printers::viewTemperatures(printer.temperatures);
    for (const auto& heater : heaters.items()) {
        const double* offset = printer.offsets.find(heater.key());
        heater.value()["offset"] = offset != nullptr ? *offset : 0;
    }
    return heaters;
}

Json viewHistory(const fleet::Printer& printer, std::int64_t after, std::size_t limit) {
    Json samples = Json::array();
    const auto& history = printer.history;
    for (std::size_t index = history.size() - std::min(limit, history.size());
         index < history.size(); ++index) {
        if (history[index].time > after) {
            samples.push_back(printers::viewTemperatures(history[index].temperatures));
            samples.back()["time"] = history[index].time;
        }
    }
    return samples;
}

Json viewJob(Services& services, CompatState& compat, PrinterId id) {
    if (const auto& card = compat.printer(id).status.card) {
        return viewCardJob(*card);
    }
    const PrinterCompatState& printerState = compat.printerState(id);
    const std::int64_t size = printerState.file ? printerState.file->size : 0;
    const fleet::Job* job =
        services.fleet.jobs().findUnfinished(compat.printer(id).job.value_or(0));
    Json view{{"job", viewSelected(printerState.file, printerState.tookSeconds)}};
    if (job != nullptr && isRunning(job->record.state)) {
        view["progress"] =
            viewProgress(job->record.progress, size, unixNow() - job->record.startedAt.value_or(0),
                         services.fleet.secondsLeft(*job).value_or(0));
    } else {
        view["progress"] =
            viewProgress(printerState.tookSeconds ? std::optional(1.0) : std::nullopt, size,
                         printerState.tookSeconds.value_or(0), 0);
    }
    return view;
}

Json viewProfile(const fleet::Printer& printer, const std::string& base) {
    const MachineLimits& machine = printer.machine();
    const auto axis = [](int speed) {
        return Json{{"speed", speed}, {"inverted", false}};
    };
    const std::size_t tools = printer.temperatures.toolCount();
    return {{"id", "_default"},
            {"name", printer.name()},
            {"model", printer.status.firmware.empty() ? "Marlin" : printer.status.firmware},
            {"color", "default"},
            {"default", true},
            {"current", true},
            {"resource", base + "/api/printerprofiles/_default"},
            {"heatedBed", true},
            {"heatedChamber", printer.temperatures.chamber.actual.has_value()},
            {"volume",
             {{"width", machine.bed.x},
              {"depth", machine.bed.y},
              {"height", machine.bed.z},
              {"formFactor", "rectangular"},
              {"origin", "lowerleft"},
              {"custom_box", false}}},
            {"axes", {{"x", axis(6000)}, {"y", axis(6000)}, {"z", axis(200)}, {"e", axis(300)}}},
            {"extruder",
             {{"count", tools},
              {"nozzleDiameter", machine.nozzle.value_or(0.4)},
              {"sharedNozzle", false},
              {"offsets", std::vector<std::array<int, 2>>(tools)}}}};
}

std::string resourceOf(const std::string& path, const std::string& base) {
    return base + "/api/files/local" + encodePath(path);
}

Json viewReference(const library::FileRecord& file, const std::string& base) {
    Json refs{{"resource", resourceOf(file.path, base)}};
    if (!file.isFolder()) {
        refs["download"] = base + "/downloads/files/local" + encodePath(file.path);
    }
    Json view = viewFileEvent(file.path);
    view["refs"] = refs;
    return view;
}

Json viewFileEvent(const std::string& path) {
    return {{"name", nameIn(path)}, {"path", path}, {"origin", "local"}};
}

Json viewEntry(history::History& history, const library::FileRecord& file,
               const std::string& base) {
    Json entry = viewReference(file, base);
    entry["display"] = file.name();
    entry["size"] = file.size;
    entry["type"] = file.isFolder() ? "folder" : "machinecode";
    entry["typePath"] =
        file.isFolder() ? Json::array({"folder"}) : Json::array({"machinecode", "gcode"});
    if (file.isFolder()) {
        entry["children"] = Json::array();
        return entry;
    }
    entry["date"] = file.modifiedAt;
    entry["hash"] = file.content;
    if (file.analysis) {
        entry["gcodeAnalysis"] = viewGcodeAnalysis(*file.analysis);
    }
    if (const history::PrintCount prints = history.countPrints(file.content); prints.lastAt != 0) {
        entry["prints"] = {{"success", prints.successes},
                           {"failure", prints.failures},
                           {"last", {{"date", prints.lastAt}, {"success", prints.lastSucceeded}}}};
    }
    return entry;
}

std::string uuidOf(const fleet::Printer& printer) {
    const std::string digits = fmt::format("{:0>32}", printer.record.uuid);
    return fmt::format("{}-{}-{}-{}-{}", digits.substr(0, 8), digits.substr(8, 4),
                       digits.substr(12, 4), digits.substr(16, 4), digits.substr(20));
}

}  // namespace spinneret::octoprint
