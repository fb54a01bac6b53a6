#include "server/pipeline/slicing/child.h"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/runtime/process.h"
#include "core/slicer/nonplanar/job.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/model/settings_json.h"
#include "server/pipeline/slicing/engines.h"
#include "server/pipeline/slicing/voxels.h"

namespace spinneret::slicing {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Request::File, name, path)

namespace {

// The files through which the two talk.
constexpr const char* kTaskFile = "task.json";
constexpr const char* kReportFile = "report.json";
constexpr const char* kOutputFile = "output";
/// It grows by a byte for each percent.
constexpr const char* kProgressFile = "progress";
/// Made, with no memory to spare, when there is none left.
constexpr const char* kStarvedFile = "starved";

void writeJson(const fs::path& path, const Json& value) {
    AtomicFile file(path);
    file.write(dumpJson(value));
    file.commit();
}

Json describeRequest(const Request& task, const ServerConfig& config) {
    Json described{{"goal", task.goal},
                   {"settings", toJson(task.settings)},
                   {"models", task.models},
                   {"modifiers", task.modifiers}};
    for (const auto& [role, code] :
         {std::pair("start", task.scripts.start), std::pair("end", task.scripts.end)}) {
        if (code) {
            described[role] = *code;
        }
    }
    if (const ExternalSlicer* engine = findEngine(task.settings, config)) {
        described["engine"] = {
            {"name", engine->name}, {"kind", engine->kind}, {"words", engine->words}};
    }
    return described;
}

/// Ends the program, and starts it again later, whenever older ones need its memory.
std::optional<std::string> runWithinBudget(Program program, const WorkContext& work,
                                           const std::function<void()>& whileRunning) {
    MemoryBudget unshared(UINT64_MAX);
    MemoryBudget::Share share(work.memory != nullptr ? *work.memory : unshared,
                              work.priority != WorkPriority::Request);
    while (true) {
        std::stop_source end;
        const std::stop_callback passOn(work.stop, [&] { end.request_stop(); });
        program.whileRunning = [&](std::uint64_t residentBytes) {
            whileRunning();
            if (!share.use(residentBytes)) {
                end.request_stop();
            }
        };
        auto failure = runProgram(program, end.get_token());
        if (!failure || !end.stop_requested() || work.stop.stop_requested()) {
            return failure;
        }
        share.awaitRoom(work.stop);
    }
}

void limitThisProcess(std::uint64_t memory) {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    std::signal(SIGXFSZ, SIG_IGN);
    // If the machine runs short all the same, the kernel must choose this process.
    std::ofstream("/proc/self/oom_score_adj") << 1000;
    const rlimit data{memory, memory};
    const rlimit noCore{0, 0};
    // A sanitizer reserves terabytes.
    if (SPINNERET_SANITIZED == 0) {
        ::setrlimit(RLIMIT_DATA, &data);
    }
    ::setrlimit(RLIMIT_CORE, &noCore);
    // The polygon library would swallow an exception, and leave a layer out.
    std::set_new_handler([] {
        std::ignore = ::symlink(kTaskFile, kStarvedFile);
        std::_Exit(1);
    });
}

std::vector<slicer::ModelFile> openAll(const Json& files) {
    std::vector<slicer::ModelFile> opened;
    for (const Request::File& file : files.get<std::vector<Request::File>>()) {
        opened.push_back(openModel(file.name, file.path));
    }
    return opened;
}

generators::Facts factsOf(const slicer::Scene& scene) {
    const Vec3 size = scene.bounds.max - scene.bounds.min;
    double volume = 0;
    std::size_t triangles = 0;
    for (const mesh::Model& model : scene.models) {
        volume += model.volume();
        triangles += model.triangles();
    }
    return {{"Size", fmt::format("{:.1f} x {:.1f} x {:.1f} mm", size.x, size.y, size.z)},
            {"Volume", text::formatDecimal(volume / 1000, 2) + " cm³"},
            {"Triangles", std::to_string(triangles)}};
}

}  // namespace

Json carryOutSlice(const Json& task) {
    Warnings warnings;
    settings::Settings settings(registry::findGenerator("slice").scope());
    settings.apply(toEntries(task.at("settings"), "settings"), warnings);
    const slicer::Options options(std::move(settings));
    const slicer::Scene scene =
        loadScene(openAll(task.at("models")), openAll(task.at("modifiers")), options, warnings);
    const auto codeOf = [&](const char* role) {
        return task.contains(role) ? std::optional(task.value(role, "")) : std::nullopt;
    };
    const toolpath::Scripts scripts{codeOf("start"), codeOf("end")};
    AtomicFile output(kOutputFile);
    if (task.at("goal") == Request::Goal::Check) {
        nonplanar::check(scene, options);
    } else if (task.at("goal") == Request::Goal::Place) {
        slicer::writeScene(scene, options, output);
    } else if (task.at("goal") == Request::Goal::Slice && task.contains("engine")) {
        const Json& engine = task.at("engine");
        sliceWith({engine.at("name"), engine.at("kind"), engine.at("words")}, scene, options,
                  scripts, fs::current_path(), output);
    } else if (task.at("goal") == Request::Goal::Slice) {
        nonplanar::writeGcode(scene, options, scripts, output, warnings, tellProgress);
    }
    output.commit();
    return {{"warnings", warnings}, {"facts", factsOf(scene)}};
}

Report runInChild(const Request& task, const fs::path& scratch, const ServerConfig& config,
                  const WorkContext& work, const slicer::Progress& progress) {
    const Json report =
        askChild(kChildCommand, describeRequest(task, config),
                 "Slicing " + task.models.front().name, scratch, config, work, progress);
    return {report.at("warnings"), report.at("facts").get<generators::Facts>(),
            scratch / kOutputFile};
}

Json askChild(std::string_view command, Json task, const std::string& doing,
              const fs::path& scratch, const ServerConfig& config, const WorkContext& work,
              const slicer::Progress& progress) {
    requireRoom(scratch, config.reserveBytes);
    task["memory"] = config.slicingBytes;
    writeJson(scratch / kTaskFile, task);
    std::uintmax_t told = 0;
    const auto tell = [&] {
        std::error_code absent;
        if (const auto percent = fs::file_size(scratch / kProgressFile, absent);
            progress && !absent && percent > told) {
            told = percent;
            progress(static_cast<double>(percent) / 100);
        }
    };
    const std::uint64_t free = fs::space(scratch).available;
    // This very program, even if an upgrade has replaced its file.
    const Program program{
        .words = {"/proc/self/exe", std::string(command)},
        .folder = scratch,
        .timeLimit = config.slicingTime,
        .largestFile = std::min(limits::kJobBytes, free - std::min(free, config.reserveBytes))};
    const auto failure = runWithinBudget(program, work, tell);
    if (fs::exists(scratch / kStarvedFile)) {
        throw LimitError(
            fmt::format("{} needs more memory than the limit of {}. Simplify the model, or "
                        "raise memory in the server's config file.",
                        doing, text::formatBytes(config.slicingBytes)));
    }
    if (failure) {
        throw InputError(fmt::format("{} {}", doing, *failure));
    }
    Json report = parseJson(readWhole(scratch / kReportFile, limits::kBlockBytes));
    if (report.contains("limit")) {
        throw LimitError(report.value("limit", ""));
    }
    if (report.contains("error")) {
        throw InputError(report.value("error", ""));
    }
    return report;
}

void tellProgress(double done) {
    fs::resize_file(kProgressFile, static_cast<std::uintmax_t>(100 * done));
}

void runAsChild(Json (*carryOut)(const Json& task)) {
    std::ofstream(kProgressFile).close();
    const Json task = parseJson(readWhole(kTaskFile, limits::kBlockBytes));
    limitThisProcess(task.at("memory"));
    try {
        writeJson(kReportFile, carryOut(task));
    } catch (const LimitError& error) {
        writeJson(kReportFile, {{"limit", error.what()}});
    } catch (const InputError& error) {
        writeJson(kReportFile, {{"error", error.what()}});
    }
}

}  // namespace spinneret::slicing
