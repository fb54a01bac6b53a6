#include <fmt/core.h>

#include <iostream>
#include <nlohmann/json.hpp>
#include <thread>

#include "server/cli/print.h"
#include "server/cli/progress_bar.h"
#include "server/cli/setting_sources.h"
#include "server/model/json.h"

namespace spinneret::cli {
namespace {

constexpr std::chrono::milliseconds kPollInterval{250};

Json readAnswer(const http::Answer& answer, const std::string& url) {
    Json body = Json::parse(answer.body, nullptr, false);
    if (body.contains("detail")) {
        throw InputError(body.value("detail", ""));
    }
    if (!body.contains("id") || !body.contains("state")) {
        throw InputError(
            fmt::format("{} answered {}, and not as Spinneret does.", url, answer.status));
    }
    return body;
}

std::string textOf(const Json& job, const char* member) {
    return job.contains(member) && job[member].is_string() ? job[member].get<std::string>() : "";
}

void printFindings(const Json& analysis) {
    for (const Json& finding : analysis.at("findings")) {
        const Json& line = finding.at("line");
        const analysis::Finding shown{
            {}, line.is_null() ? 0 : line.get<std::uint64_t>(), textOf(finding, "message")};
        printWarnings({shown.describe()});
    }
}

void follow(const http::Client& client, const std::string& path, const std::string& url) {
    ProgressBar bar;
    bool findingsShown = false;
    while (true) {
        const Json job = readAnswer(client.get(path), url);
        if (job.at("analysis").is_object() && !std::exchange(findingsShown, true)) {
            printFindings(job.at("analysis"));
        }
        const std::string state = textOf(job, "state");
        if (state == "failed" || state == "cancelled" || state == "interrupted") {
            throw InputError(fmt::format("The job is {}. {}", state, textOf(job, "error")));
        }
        const std::string waiting = textOf(job, "waitingFor");
        const bool timed = state == "printing" && job.at("secondsLeft").is_number();
        if (state != "preparing") {
            bar.show(job.at("progress"),
                     waiting.empty() ? state : fmt::format("{}: {}", state, waiting),
                     timed ? formatDuration(job.at("secondsLeft")) + " left" : "");
        }
        if (state == "done") {
            return;
        }
        std::this_thread::sleep_for(kPollInterval);
    }
}

}  // namespace

void printThroughServer(const JobForm& form, const ServerTarget& target) {
    if (target.key.empty()) {
        throw UsageError("--server needs an API key, in --key or SPINNERET_API_KEY");
    }
    std::vector<http::FormPart> job = form.files;
    if (form.plate) {
        job.push_back({"plate", "", "", std::to_string(*form.plate)});
    }
    if (!form.postProcess.empty()) {
        job.push_back({"postProcess", "", "", form.postProcess});
    }
    if (!target.printer.empty()) {
        job.push_back({"printer", "", "", target.printer});
    }
    const http::Client client(target.url, target.key);
    const std::string id =
        dumpJson(readAnswer(client.postForm("/api/v1/jobs", job), target.url).at("id"));
    std::cout << id << '\n' << std::flush;
    if (!target.noWait) {
        follow(client, "/api/v1/jobs/" + id, target.url);
    }
}

}  // namespace spinneret::cli
