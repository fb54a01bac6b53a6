#include "server/features/resin/task.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/resin/report.h"
#include "core/settings/table.h"
#include "server/features/resin/files.h"
#include "server/model/settings_json.h"
#include "server/pipeline/slicing/child.h"

namespace spinneret::resin {
namespace {

constexpr std::uint32_t kMapSide = 1024;

settings::Settings settingsIn(const Json& task, const char* scope) {
    settings::Settings settings(*settings::findScope(scope));
    applyStrictly(settings, toEntries(task.at(scope), "settings"));
    return settings;
}

void leave(const std::string& name, std::string_view bytes) {
    AtomicFile file(name);
    file.write(bytes);
    file.commit();
}

}  // namespace

std::string resultFileOf(std::string_view format) {
    return fmt::format("rests.{}", format);
}

std::string mapFileOf(std::size_t layer) {
    return fmt::format("{}.png", layer);
}

Json carryOutRest(const Json& task) {
    const settings::Settings rest = settingsIn(task, "rest");
    const fs::path path = task.at("path");
    const std::string name = task.at("name");
    Warnings warnings;
    const auto stack = openPath(path, name, rest, settingsIn(task, "slice"), warnings);
    if (const std::string format = task.value("format", ""); !format.empty()) {
        AtomicFile file(resultFileOf(format));
        writeWithDelays(*stack, path, format, task.at("rests").get<std::vector<double>>(), file,
                        slicing::tellProgress);
        file.commit();
        return Json::object();
    }
    std::vector<std::uint32_t> peaks;
    const auto keepMap = [&](std::size_t layer, const Heat& heat) {
        peaks.push_back(std::ranges::max(heat.cells));
        leave(mapFileOf(layer), drawHeat(heat));
    };
    const LightOffDelays delays = computeDelays(
        *stack, rest, {slicing::tellProgress, [](std::size_t) { return true; }, kMapSide, keepMap});
    for (const char* format : {"csv", "json", "svg"}) {
        leave(resultFileOf(format), reportAs(format, delays, stack->job()));
    }
    std::ranges::copy(stack->job().cautions, std::back_inserter(warnings));
    Json result = parseJson(reportAs("json", delays, stack->job()));
    result["peaks"] = peaks;
    return {{"result", result}, {"warnings", warnings}};
}

}  // namespace spinneret::resin
