#include <fmt/core.h>

#include <iostream>
#include <nlohmann/json.hpp>
#include <thread>

#include "core/text/strings.h"
#include "server/cli/print.h"
#include "server/cli/progress_bar.h"
#include "server/cli/setting_sources.h"
#include "server/http/target.h"
#include "server/model/json.h"

namespace spinneret::cli {
namespace {

constexpr std::chrono::milliseconds kPollInterval{250};
constexpr std::size_t kLargestAnswer = 8 * limits::kMiB;

std::string baseUrlOf(const http::Origin& origin) {
    const std::string host =
        text::contains(origin.host, ":") ? "[" + origin.host + "]" : origin.host;
    return fmt::format("http://{}:{}{}", host, origin.port, origin.prefix);
}

/// Another Spinneret. Its calls block, and throw InputError unless they are answered with a job.
class RemoteServer {
public:
    explicit RemoteServer(const ServerTarget& target)
        : target_(target), base_(baseUrlOf(http::readOrigin(target.url))) {}

    Json call(const std::string& path, std::vector<http::FormPart> form = {}) {
        std::string answer;
        http::Ending ending;
        const auto transfer = transfers_.start(
            {.url = base_ + path,
             .headers = {"X-Api-Key: " + text::printable(target_.key)},
             .form = std::move(form),
             .isToSpinneret = true},
            [&](std::string_view bytes) {
                answer += bytes;
                if (answer.size() > kLargestAnswer) {
                    throw LimitError("Its answer is too long.");
                }
            },
            [&](const http::Ending& ended) {
                ending = ended;
                loop_.stop();
            });
        loop_.run();
        if (ending.status == 0) {
            throw InputError(
                fmt::format("The server {} does not answer: {} Is `spinneret serve` running there?",
                            target_.url, ending.failure));
        }
        Json body = Json::parse(answer, nullptr, false);
        if (body.contains("detail")) {
            throw InputError(body.value("detail", ""));
        }
        if (!body.contains("id") || !body.contains("state")) {
            throw InputError(fmt::format("{} answered {}, and not as Spinneret does.", target_.url,
                                         ending.status));
        }
        return body;
    }

private:
    const ServerTarget& target_;
    std::string base_;
    EventLoop loop_;
    http::Transfers transfers_{loop_};
};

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

void follow(RemoteServer& server, const std::string& path) {
    ProgressBar bar;
    bool findingsShown = false;
    while (true) {
        const Json job = server.call(path);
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
    RemoteServer server(target);
    const std::string id = dumpJson(server.call("/api/v1/jobs", job).at("id"));
    std::cout << id << '\n' << std::flush;
    if (!target.noWait) {
        follow(server, "/api/v1/jobs/" + id);
    }
}

}  // namespace spinneret::cli
