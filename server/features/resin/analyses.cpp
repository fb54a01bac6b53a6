#include "server/features/resin/analyses.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/settings/config.h"
#include "core/settings/table.h"
#include "server/features/resin/files.h"
#include "server/features/resin/task.h"
#include "server/model/file_names.h"
#include "server/model/problem.h"
#include "server/model/settings_json.h"
#include "server/pipeline/slicing/child.h"

namespace spinneret::resin {
namespace {

settings::Settings settingsOf(const pipeline::Upload& upload, const char* scope,
                              Warnings& warnings) {
    settings::Settings settings(*settings::findScope(scope));
    for (const char* role : {"config", "settings"}) {
        if (const std::string name = upload.nameOf(role); !name.empty()) {
            settings.apply(settings::readConfig(
                               {name, readWhole(upload.folder() / role, limits::kConfigBytes)}),
                           warnings);
        }
    }
    return settings;
}

}  // namespace

const Analyses::Analysis& Analyses::start(const std::shared_ptr<pipeline::Upload>& upload) {
    if (upload->nameOf("file").empty() == upload->nameOf("model").empty()) {
        throw InputError(
            "Send one file: an SL1, SL1S, UVJ or GOO file, a ZIP of PNGs, or a model.");
    }
    const char* role = upload->nameOf("file").empty() ? "model" : "file";
    const auto analysis = std::make_shared<Analysis>();
    const settings::Settings rest = settingsOf(*upload, "rest", analysis->warnings);
    checkSettings(rest);
    Warnings repeated;
    analysis->name = cleanName(fs::path(upload->nameOf(role)).filename().string());
    analysis->task = std::make_shared<Json>(
        Json{{"path", fs::absolute(upload->folder() / role)},
             {"name", analysis->name},
             {"rest", spinneret::toJson(rest)},
             {"slice", spinneret::toJson(settingsOf(*upload, "slice", repeated))}});
    makeRoom();
    analysis->id = ++lastId_;
    analysis->upload = upload;
    analysis->scratch = fs::absolute(upload->folder() / "scratch");
    fs::create_directory(analysis->scratch);
    compute(analysis);
    return *(analyses_[analysis->id] = analysis);
}

Task<Json> Analyses::runInTurn(std::function<Json(const WorkContext&)> work,
                               std::stop_source stop) {
    const Promise<> ended;
    const Task<> previous = std::exchange(lastTurn_, ended.task());
    co_await previous;
    try {
        Json report = co_await executor_.run(WorkPriority::Background, work, stop);
        ended.resolve();
        co_return report;
    } catch (const std::exception&) {
        ended.resolve();
        throw;
    }
}

Task<> Analyses::compute(std::shared_ptr<Analysis> analysis) {
    const auto ask = [this, analysis](const WorkContext& work) {
        return slicing::askChild(kChildCommand, *analysis->task, "Working on " + analysis->name,
                                 analysis->scratch, config_, work,
                                 [&](double done) { analysis->progress = done; });
    };
    try {
        const Json report = co_await runInTurn(ask, analysis->stop);
        analysis->result = std::make_shared<Json>(report.at("result"));
        std::ranges::copy(report.at("warnings").get<Warnings>(),
                          std::back_inserter(analysis->warnings));
    } catch (const std::exception& error) {
        analysis->error = error.what();
    }
}

void Analyses::makeRoom() {
    if (analyses_.size() < kMostKept) {
        return;
    }
    const auto oldest =
        std::ranges::find_if(analyses_, [](const auto& each) { return each.second->hasEnded(); });
    if (oldest == analyses_.end()) {
        throw Problem(
            HttpStatus::Conflict,
            fmt::format("{} resin jobs are waiting already. Try again later.", kMostKept));
    }
    remove(oldest->first);
}

const Analyses::Analysis& Analyses::get(std::int64_t id) const {
    const auto found = analyses_.find(id);
    if (found == analyses_.end()) {
        throw Problem(HttpStatus::NotFound,
                      fmt::format("There is no resin job {}. Only the last {} since the "
                                  "server's start are kept.",
                                  id, kMostKept));
    }
    return *found->second;
}

void Analyses::remove(std::int64_t id) {
    analyses_.at(get(id).id)->stop.request_stop();
    analyses_.erase(id);
}

const Analyses::Analysis& Analyses::requireDone(std::int64_t id) const {
    const Analysis& analysis = get(id);
    if (!analysis.result) {
        throw Problem(HttpStatus::Conflict, analysis.error.empty()
                                                ? "Its rests are not worked out yet."
                                                : analysis.error);
    }
    return analysis;
}

fs::path Analyses::map(std::int64_t id, std::int64_t layer) const {
    const Analysis& analysis = requireDone(id);
    if (layer >= std::ssize(analysis.result->at("layers"))) {
        throw Problem(HttpStatus::NotFound, fmt::format("Its last layer is {}.",
                                                        analysis.result->at("layers").size() - 1));
    }
    return analysis.scratch / mapFileOf(static_cast<std::size_t>(layer));
}

Task<fs::path> Analyses::download(std::int64_t id, std::string format) {
    const Analysis& analysis = requireDone(id);
    requireWritable(format, analysis.result->value("format", ""));
    const fs::path path = analysis.scratch / resultFileOf(format);
    if (fs::exists(path)) {
        co_return path;
    }
    Json task = *analysis.task;
    task["format"] = format;
    for (const Json& layer : analysis.result->at("layers")) {
        task["rests"].push_back(layer.at("rest"));
    }
    const auto write = [this, kept = analyses_.at(id), task, path](const WorkContext& work) {
        if (!fs::exists(path)) {
            slicing::askChild(kChildCommand, task, "Writing " + kept->name, kept->scratch, config_,
                              work, {});
        }
        return Json();
    };
    co_await runInTurn(write, analysis.stop);
    co_return path;
}

}  // namespace spinneret::resin
