#include "server/cli/print.h"

#include <fmt/core.h>

#include <csignal>

#include "core/compression/zip.h"
#include "core/geometry/mesh/read.h"
#include "core/registry/registry.h"
#include "core/runtime/environment.h"
#include "core/runtime/files.h"
#include "core/text/strings.h"
#include "server/cli/job_input.h"
#include "server/cli/setting_sources.h"
#include "server/cli/subcommands.h"

namespace spinneret::cli {
namespace {

bool isProfile(const fs::path& file) {
    const std::string extension = text::toLower(file.extension().string());
    return extension == ".data" || extension == ".profile" || extension == ".csv" ||
           extension == ".tsv" || extension == ".txt" || extension == ".json" ||
           extension == ".svg";
}

http::FormPart filePart(const std::string& role, const fs::path& path) {
    // Opened here, so that a wrong name is reported before anything else is done.
    const FileSource check(path);
    return {role, path.filename(), path, ""};
}

/// Everything that a person has set, from any source, as one config.
http::FormPart configPart(const SettingSources& sources, std::string_view generator) {
    Warnings warnings;
    const auto settings = sources.load(registry::findGenerator(generator).scope(), warnings);
    printWarnings(warnings);
    return {"config", "settings", "", toConfig(settings, false)};
}

/// A 3MF that holds G-code is a ready job, whatever its name.
bool isModel(const fs::path& file) {
    if (text::toLower(file.extension().string()) != ".3mf") {
        return mesh::isModelName(file.filename().string());
    }
    const compression::Zip zip(std::make_unique<FileSource>(file), file);
    return std::ranges::none_of(zip.entries(),
                                [](const auto& entry) { return entry.name.ends_with(".gcode"); });
}

}  // namespace

void runPrint(Arguments& arguments) {
    SettingSources sources;
    PortTarget port;
    ServerTarget server;
    std::string file;
    std::string start;
    std::string end;
    JobForm job;
    JobInput input;
    SetupOptions printer;
    arguments.required(
        "file", file,
        "A ready job, a model, or a profile (.data .profile .csv .tsv .txt .json .svg)");
    arguments.option("--port", port.port,
                     "Print on this port: a device, tcp://HOST:PORT or virtual");
    arguments.integer("--baud", port.baud, 300, 12'000'000, "With --port: the baud rate");
    printer.declare(arguments, "With --port: the printer's ");
    arguments.flag("--force", port.force,
                   "With --port: print in spite of errors, except too much heat");
    arguments.option("--server", server.url,
                     "Queue it on this server, such as http://127.0.0.1:5000");
    arguments.option("--key", server.key, "With --server: an API key (else $SPINNERET_API_KEY)");
    arguments.option("--printer", server.printer,
                     "With --server: a printer's id (else any that fits)");
    arguments.flag("--no-wait", server.noWait, "With --server: print the job's id, and leave");
    arguments.option("-s,--start", start, "For a model or a profile: start code");
    arguments.option("-e,--end", end, "For a model or a profile: end code");
    arguments.option("--post-process", job.postProcess, "A chain, such as \"weld, pause z=5\"");
    input.declare(arguments);
    sources.declare(arguments);
    sources.declarePresets(arguments);
    arguments.parse();

    if (port.port.empty() == server.url.empty()) {
        throw UsageError("give either --port or --server");
    }
    port.dialect = input.chosenDialect();
    if (port.dialect && port.port.empty()) {
        throw UsageError("--dialect needs --port: a server knows its own printers");
    }
    job.plate = input.chosenPlate();
    const char* unlessModel = isProfile(file) ? "profile" : "file";
    const std::string role = isModel(file) ? "model" : unlessModel;
    job.files.push_back(filePart(role, file));
    if (role != "file" || !sources.files.empty() || !sources.assignments.empty() ||
        !sources.presets.empty()) {
        job.files.push_back(configPart(sources, role == "model" ? "slice" : "spin"));
    }
    if (!start.empty()) {
        job.files.push_back(filePart("start", start));
    }
    if (!end.empty()) {
        job.files.push_back(filePart("end", end));
    }

    std::signal(SIGPIPE, SIG_IGN);
    if (server.url.empty()) {
        // A terminal that closes must not leave the printer standing hot.
        std::signal(SIGHUP, SIG_IGN);
        port.setup = printer.read();
        printOnPort(job, port);
    } else {
        server.key = server.key.empty() ? environmentVariable("SPINNERET_API_KEY") : server.key;
        printThroughServer(job, server);
    }
}

}  // namespace spinneret::cli
