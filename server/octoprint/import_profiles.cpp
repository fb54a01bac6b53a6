#include <fmt/core.h>

#include <algorithm>

#include "core/text/strings.h"
#include "serial/link/values.h"
#include "server/http/target.h"
#include "server/model/file_names.h"
#include "server/octoprint/import.h"
#include "server/pipeline/upload.h"
#include "server/store/printer_store.h"

namespace spinneret::octoprint {
namespace {

/// OctoPrint saves only what differs from its defaults, which are these.
PrinterSettings readProfile(const YamlFile& profile, const std::string& id) {
    PrinterSettings settings;
    settings.name = cleanName(profile.text("name", id));
    settings.machine.bed = {profile.number("volume.width", 10, 5000, 200),
                            profile.number("volume.depth", 10, 5000, 200),
                            profile.number("volume.height", 10, 5000, 200)};
    settings.machine.nozzle = profile.number("extruder.nozzleDiameter", 0.1, 5, 0.4);
    if (!profile.flag("heatedBed", true)) {
        settings.machine.maxBedTemp = 0;
    }
    // The nozzle is often the default and not the truth, and OctoPrint knows no limits of heat.
    settings.inService = false;
    return settings;
}

/// The config has the connection, the camera and the name of one printer: the default profile's.
void applyConfig(const YamlFile& config, PrinterSettings& settings,
                 std::vector<std::string>& notes) {
    settings.name = cleanName(config.text("appearance.name", settings.name));
    const std::string port = config.text("serial.port");
    if (port == "VIRTUAL") {
        settings.port = "virtual";
    } else if (port.starts_with('/')) {
        settings.port = serial::PortAddress::parse(port).name;
    }
    // 0 stands for "detect it".
    if (const double baud = config.number("serial.baudrate", 0, 12'000'000, 0); baud >= 300) {
        settings.baud = static_cast<int>(baud);
    }
    // The stream's URL is often relative to a proxy, and so of use only to a browser.
    for (const char* key : {"plugins.classicwebcam.stream", "webcam.stream",
                            "plugins.classicwebcam.snapshot", "webcam.snapshot"}) {
        const std::string url = config.text(key);
        if (settings.camera.url.empty() && url.starts_with("http")) {
            try {
                http::readRemote(url, "http");
                settings.camera.url = url;
            } catch (const InputError& error) {
                notes.push_back(fmt::format("{} is left out: {}", key, error.what()));
            }
        }
    }
}

void importProfile(const fs::path& path, const YamlFile& config, store::Database& database,
                   Imported& imported) {
    const std::string id = cleanName(path.stem().string());
    const YamlFile profile(path);
    PrinterRecord record{0, readProfile(profile, id)};
    PrinterSettings& settings = record.settings;
    std::vector<std::string> notes;
    if (id == config.text("printerProfiles.default", "_default")) {
        applyConfig(config, settings, notes);
    }

    const auto printers = store::loadPrinters(database);
    const auto isTaken = [&](const auto member) {
        return std::ranges::any_of(printers, [&](const PrinterRecord& other) {
            return other.settings.*member == settings.*member;
        });
    };
    if (isTaken(&PrinterSettings::name)) {
        ++imported.presentAlready;
        imported.notes.push_back(fmt::format(
            "There is a printer {} already. If this is another, rename that and import again.",
            text::quote(settings.name)));
        return;
    }
    if (settings.port.empty() || isTaken(&PrinterSettings::port)) {
        settings.port = fmt::format("/dev/serial/by-id/set-the-port-of-printer-{}",
                                    printers.empty() ? 1 : printers.back().id + 1);
        notes.emplace_back("Set its port and baud rate.");
    }
    if (profile.text("volume.origin") == "center" ||
        profile.text("volume.formFactor") == "circular") {
        notes.emplace_back(
            "Its bed is round or has its origin in the centre. Spinneret checks jobs against a "
            "rectangle from X0 Y0, so they will need an override.");
    }
    notes.emplace_back("Check its nozzle and its limits of heat, then put it in service.");
    store::savePrinter(database, record);
    ++imported.added;
    for (const std::string& note : notes) {
        imported.notes.push_back(fmt::format("Printer {}: {}", text::quote(settings.name), note));
    }
}

}  // namespace

Imported importProfiles(const fs::path& base, const YamlFile& config, store::DataFolder& data) {
    std::vector<fs::path> paths;
    std::error_code absent;
    for (const auto& entry : fs::directory_iterator(base / "printerProfiles", absent)) {
        if (text::toLower(entry.path().extension().string()) == ".profile") {
            paths.push_back(entry.path());
        }
    }
    // The default one first, since the first printer is the one that OctoPrint's clients get.
    const std::string first = config.text("printerProfiles.default", "_default");
    std::ranges::sort(paths, {},
                      [&](const fs::path& path) { return std::pair(path.stem() != first, path); });

    Imported imported;
    for (const fs::path& path : paths) {
        try {
            importProfile(path, config, data.database(), imported);
        } catch (const std::exception& error) {
            imported.failures.emplace_back(error.what());
        }
    }
    if (fs::is_directory(base / "scripts/gcode") && !fs::is_empty(base / "scripts/gcode")) {
        imported.notes.emplace_back(
            "The scripts in scripts/gcode are Jinja templates, and were not brought over.");
    }
    return imported;
}

}  // namespace spinneret::octoprint
