#include <fmt/core.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "core/runtime/files.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "server/cli/job_input.h"
#include "server/cli/progress_bar.h"
#include "server/cli/subcommands.h"
#include "server/model/analysis_view.h"

namespace spinneret::cli {
namespace {

using text::formatDecimal;

std::string row(std::string_view label, const std::string& value, const std::string& stated = "") {
    const std::string aside = stated.empty() ? "" : fmt::format(" (the slicer says {})", stated);
    return value.empty() ? "" : fmt::format("{:<10}{}{}\n", label, value, aside);
}

std::string describeBox(const Box& box) {
    return box.empty() ? "none"
                       : fmt::format("X {} to {}, Y {} to {}, Z {} to {}",
                                     formatDecimal(box.min.x, 2), formatDecimal(box.max.x, 2),
                                     formatDecimal(box.min.y, 2), formatDecimal(box.max.y, 2),
                                     formatDecimal(box.min.z, 2), formatDecimal(box.max.z, 2));
}

std::string describeJob(const analysis::Analysis& analysis,
                        const std::vector<analysis::Finding>& findings) {
    const analysis::Metadata& stated = analysis.metadata;
    const auto mm = [](const std::optional<double>& value) {
        return value ? formatDecimal(*value, 2) + " mm" : "";
    };
    std::string text = row("Slicer", stated.slicer);
    text += row("Time", formatDuration(analysis.seconds),
                stated.seconds ? formatDuration(*stated.seconds) : "");
    text += row("Filament", mm(analysis.filamentMm), mm(stated.filamentMm));
    text += row("Layers", std::to_string(analysis.layers));
    text += row("Plastic", describeBox(analysis.printedBox()));
    text += row("Nozzle", mm(stated.nozzle));
    text += row("Material", stated.material);
    for (std::size_t index = 0; index < analysis.objects.size(); ++index) {
        text += row(index == 0 ? "Objects" : "",
                    fmt::format("{}. {}", index + 1, analysis.objects[index].name));
    }
    for (const analysis::Finding& finding : findings) {
        text += fmt::format("{}: {}\n", analysis::kLevelNames(finding.level), finding.describe());
    }
    return text;
}

}  // namespace

void runAnalyze(Arguments& arguments) {
    JobInput input;
    SetupOptions printer;
    std::string file;
    std::string report;
    bool json = false;
    arguments.required("file", file,
                       "G-code, .gz, .bgcode, .ufp or .gcode.3mf; - is standard input");
    arguments.flag("--json", json, "Write JSON");
    arguments.option("--limits", report,
                     "A file with the printer's answer to M503 (else stock Marlin)");
    input.declare(arguments);
    printer.declare(arguments, "The printer's ");
    arguments.parse();

    analysis::Setup setup = printer.read();
    motion::Limits limits;
    if (!report.empty()) {
        limits = motion::readLimits(text::decode({report, readWhole(report, limits::kConfigBytes)}),
                                    report);
        setup.firmwareRetraction = limits.firmwareRetraction;
    }
    const analysis::Analysis analysis = input.analyze(file, limits);
    const auto findings = analysis::check(analysis, setup);
    std::cout << (json ? dumpJson(viewAnalysis(analysis, findings, {})) + "\n"
                       : describeJob(analysis, findings));
}

}  // namespace spinneret::cli
