#include "server/pipeline/pipeline.h"

#include <fmt/core.h>

#include "server/model/analysis_json.h"
#include "server/pipeline/cache_keys.h"
#include "server/pipeline/staging_folder.h"
#include "server/pipeline/upload.h"

namespace spinneret::pipeline {
namespace {

/// A preview is followed by its job, and a job for one printer by the same for another.
constexpr std::size_t kSpareFiles = 2;
constexpr const char* kNote = "note";

/// The note on an entry's G-code, if that is there and whole.
Json findMade(const ResultCache::Entry& entry) {
    const Json note = entry.read(kNote);
    std::error_code absent;
    return note.contains("size") && note.at("size") == fs::file_size(entry.gcode(), absent) &&
                   !absent
               ? note
               : Json();
}

Json keepMade(const ResultCache::Entry& entry, const fs::path& gcode, const Warnings& warnings,
              const Json& facts) {
    Json note{{"size", fs::file_size(gcode)}, {"warnings", warnings}, {"facts", facts}};
    entry.restartWith(gcode);
    entry.write(kNote, note);
    return note;
}

void applyChain(std::vector<ChainStep> steps, gcode::KnownRule rule, StagingFolder& staging,
                Warnings& warnings) {
    const auto flattens = [](const ChainStep& step) {
        return step.kind == ChainStep::Kind::Lines;
    };
    for (auto step = steps.begin(); step != steps.end(); ++step) {
        // Arcs that are only cut up again would bend the path for nothing.
        if (step->kind != ChainStep::Kind::Weld || std::none_of(step, steps.end(), flattens)) {
            staging.apply(*step, rule, warnings);
        }
    }
}

analysis::Analysis analyzePrepared(const fs::path& gcode, const Order& order,
                                   const containers::OpenedJob& upload, Warnings warnings,
                                   const std::stop_token& stop) {
    const std::string name = order.inputs.generator.empty() ? order.inputs.inputNames.at(kReadyRole)
                                                            : "The generated G-code";
    StoppableFile source(gcode, stop);
    analysis::Analysis analysis =
        analysis::analyze(source, name, order.limits, order.target.extruderRule);
    const auto tooLong =
        std::ranges::find(analysis.findings, analysis::Topic::TooLong, &analysis::Finding::topic);
    if (tooLong != analysis.findings.end()) {
        throw InputError(fmt::format("{} line {}: {}", name, tooLong->line, tooLong->message));
    }
    analysis::addContainerFacts(upload, analysis);
    for (std::string& warning : warnings) {
        // A collision is an error in the G-code already.
        if (std::ranges::count(analysis.findings, warning, &analysis::Finding::message) == 0) {
            analysis.findings.push_back({analysis::Level::Warning, 0, std::move(warning)});
        }
    }
    return analysis;
}

}  // namespace

Prepared Pipeline::prepare(const Order& order, const WorkContext& work) {
    const bool isReady = order.inputs.generator.empty();
    const gcode::KnownRule rule = order.target.extruderRule;
    const containers::OpenedJob upload =
        isReady ? openUpload(order.folder, order.inputs, work.stop) : containers::OpenedJob();
    const std::vector<ChainStep> steps = readChain(order.target.chain, config_);
    const bool isSentAsItIs = isReady && !upload.converted && steps.empty();

    cache_.trim(kSpareFiles);
    const std::string inputsKey = keyOfInputs(order.folder, order.inputs, order.content,
                                              order.target.machine, config_, work.stop);
    const Entry entry(cache_, keyOfChain(inputsKey, steps, rule), work.stop);
    Json note = Json::object();
    if (!isReady && steps.empty()) {
        note = generate(entry, order, work);
    } else if (!isSentAsItIs) {
        note = process(entry, order, inputsKey, steps, work);
    }

    Prepared prepared{.facts = note.value("facts", generators::Facts())};
    const std::string analysisKey = keyOfAnalysis(order.limits, rule);
    if (const Json known = entry.read(analysisKey); !known.is_null()) {
        prepared.analysis = decodeAnalysis(known);
    } else {
        prepared.analysis =
            analyzePrepared(isSentAsItIs ? order.folder / kReadyRole : entry.gcode(), order, upload,
                            note.value("warnings", Warnings()), work.stop);
        entry.write(analysisKey, encodeAnalysis(prepared.analysis));
    }
    if (!order.inputs.material.empty()) {
        prepared.analysis.metadata.material = order.inputs.material;
        prepared.analysis.metadata.materialLine = 0;
    }

    requireWanted(work.stop);
    const fs::path home = order.folder / (isReady ? kProcessedFile : kGeneratedFile);
    if (isSentAsItIs) {
        fs::remove(home);
    } else {
        replaceWithLink(entry.gcode(), home);
        syncPath(home);
    }
    syncPath(order.folder);
    return prepared;
}

Json Pipeline::generate(const Entry& entry, const Order& order, const WorkContext& work) {
    if (Json note = findMade(entry); !note.is_null()) {
        return note;
    }
    StagingFolder staging(scratch_, "", config_.reserveBytes, work.stop);
    Warnings warnings;
    slicing::Report report;
    if (isSliced(order.inputs)) {
        const slicing::Request request =
            makeSliceRequest(slicing::Request::Goal::Slice, order.folder, order.inputs,
                             order.target.machine, warnings);
        report = slicing::runInChild(request, staging.scratch(), config_, work, order.onSlicing);
        warnings.insert(warnings.end(), report.warnings.begin(), report.warnings.end());
        staging.replaceDraft(report.output);
    } else {
        const registry::GeneratorRun run =
            makeGeneratorRun(order.folder, order.inputs, order.target.machine, warnings);
        staging.write([&](ByteSink& sink) { run.writeGcode(sink); });
    }
    return keepMade(entry, staging.draft(), warnings, report.facts);
}

Json Pipeline::process(const Entry& entry, const Order& order, const std::string& inputsKey,
                       const std::vector<ChainStep>& steps, const WorkContext& work) {
    if (Json note = findMade(entry); !note.is_null()) {
        return note;
    }
    std::optional<Entry> generated;
    containers::OpenedJob upload;
    Json note = Json::object();
    if (order.inputs.generator.empty()) {
        upload = openUpload(order.folder, order.inputs, work.stop);
    } else {
        note = generate(generated.emplace(cache_, inputsKey, work.stop), order, work);
    }
    StagingFolder staging(scratch_, generated ? generated->gcode() : order.folder / kReadyRole,
                          config_.reserveBytes, work.stop);
    if (upload.converted) {
        staging.write([&](ByteSink& sink) { copyAll(*upload.gcode, sink); });
    }
    Warnings warnings = note.value("warnings", Warnings());
    applyChain(steps, order.target.extruderRule, staging, warnings);
    return keepMade(entry, staging.draft(), warnings, note.value("facts", Json::array()));
}

analysis::Analysis retime(const fs::path& gcode, analysis::Analysis analysis,
                          const motion::Limits& limits, const std::stop_token& stop) {
    StoppableFile source(gcode, stop);
    analysis::Analysis timed = analysis::analyze(source, "The job", limits, analysis.extruderRule);
    timed.findings = std::move(analysis.findings);
    timed.metadata = analysis.metadata;
    timed.plates = analysis.plates;
    return timed;
}

}  // namespace spinneret::pipeline
