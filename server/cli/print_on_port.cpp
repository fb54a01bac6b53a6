#include <fmt/core.h>
#include <poll.h>

#include <array>
#include <csignal>

#include "serial/connection.h"
#include "server/cli/print.h"
#include "server/cli/progress_bar.h"
#include "server/cli/setting_sources.h"
#include "server/fleet/preparation.h"
#include "server/fleet/upload.h"

namespace spinneret::cli {
namespace {

using serial::Driver;
using serial::JobOutcome;
using serial::PrinterState;
using serial::Time;

bool enterWasPressed() {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    std::array<char, 256> typed{};
    return ::poll(&input, 1, 0) > 0 && ::read(STDIN_FILENO, typed.data(), typed.size()) > 0;
}

/// One job on one port, with no daemon.
class DirectPrint {
public:
    DirectPrint(const PortTarget& target, std::shared_ptr<FileSource> file, double seconds)
        : address_(serial::PortAddress::parse(target.port)),
          file_(std::move(file)),
          totalSeconds_(seconds),
          connection_(loop_, {address_, target.baud, {target.machine}},
                      [this](const serial::Event& event) {
                          // Not from inside the connection, which handle() calls back into.
                          loop_.post([this, event] { handle(event); });
                      }) {}

    void run() {
        loop_.onSignals({SIGINT, SIGTERM}, [this](int) { cancel(); });
        connection_.connect();
        loop_.run();
        if (!failure_.empty()) {
            throw InputError(failure_);
        }
    }

private:
    void handle(const serial::Event& event) {
        if (ending_) {
            return;
        }
        if (const auto* status = std::get_if<serial::Status>(&event)) {
            handleStatus(*status);
        } else if (const auto* temperatures = std::get_if<serial::Temperatures>(&event)) {
            temperatures_ = *temperatures;
        } else if (const auto* progress = std::get_if<serial::JobProgress>(&event)) {
            secondsSent_ = progress->seconds;
        } else if (const auto* end = std::get_if<serial::JobEnded>(&event)) {
            handleEnd(*end);
        }
        if (state_ == PrinterState::Paused && enterWasPressed()) {
            connection_.drive(&Driver::resume);
        }
        if (!ending_) {
            showProgress();
        }
    }

    void handleStatus(const serial::Status& status) {
        state_ = status.state;
        question_ = status.question ? status.question->text + " Press Enter to go on." : "";
        if (file_ && !status.problem.empty()) {
            // Once the job has started, the driver says when a lost port has ended it.
            finish(status.problem);
        } else if (state_ == PrinterState::Idle && file_) {
            connection_.drive(
                [this](Driver& driver, Time) { driver.startJob(1, std::move(file_)); });
        }
    }

    void handleEnd(const serial::JobEnded& end) {
        if (end.outcome == JobOutcome::Done) {
            bar_.show(1, "done", "");
            finish("");
        } else {
            finish(fmt::format("The print did not finish. {} Check that the heaters are off.",
                               end.reason));
        }
    }

    void showProgress() {
        bar_.show(totalSeconds_ > 0 ? std::min(secondsSent_ / totalSeconds_, 0.999) : 0,
                  question_.empty() ? std::string(serial::kPrinterStateNames(state_)) : question_,
                  fmt::format("nozzle {:.0f} °C, bed {:.0f} °C, {} left",
                              temperatures_.tools[0].actual.value_or(0),
                              temperatures_.bed.actual.value_or(0),
                              formatDuration((totalSeconds_ - secondsSent_) / address_.speed)));
    }

    void cancel() {
        if (ending_) {
            loop_.stop();
            return;
        }
        finish("The print was cancelled.");
    }

    /// Nobody watches the printer after this, so it ends only once the heaters are off.
    void finish(std::string failure) {
        ending_ = true;
        failure_ = std::move(failure);
        connection_.disconnect([this] { stopOnceClosed(); });
    }

    void stopOnceClosed() {
        if (connection_.isClosed()) {
            loop_.stop();
        } else {
            closingAlarm_.ringBy(serial::Clock::now() + std::chrono::milliseconds(100));
        }
    }

    serial::PortAddress address_;
    std::shared_ptr<FileSource> file_;
    double totalSeconds_;
    serial::EventLoop loop_;
    serial::Connection connection_;
    serial::Alarm closingAlarm_{loop_, [this] {
                                    stopOnceClosed();
                                }};
    ProgressBar bar_;
    PrinterState state_ = PrinterState::Connecting;
    serial::Temperatures temperatures_;
    double secondsSent_ = 0;
    bool ending_ = false;
    std::string question_;
    std::string failure_;
};

void requireFit(const gcode::Analysis& analysis, const PortTarget& target) {
    if (const auto heat = gcode::findExcessHeat(analysis, target.machine)) {
        throw InputError(heat->message + " See --max-nozzle-temp and --max-bed-temp.");
    }
    const auto overreach = gcode::findOverreach(analysis, target.machine);
    if (overreach && target.bedKnown) {
        throw InputError(overreach->message);
    }
}

}  // namespace

void printOnPort(const std::vector<http::FormPart>& job, PortTarget target) {
    fleet::Upload upload(fs::temp_directory_path());
    for (const http::FormPart& part : job) {
        if (part.path.empty()) {
            upload.add(part.name, part.fileName, part.value);
        } else {
            upload.link(part.name, part.path);
        }
    }
    const store::Recipe recipe = upload.recipe("");
    const auto machine = target.bedKnown ? std::optional(target.machine) : std::nullopt;
    fleet::checkInputs(upload.folder(), recipe, {&target.machine, target.bedKnown ? 1U : 0U});
    const gcode::Analysis analysis = fleet::prepare(upload.folder(), recipe, machine, {});
    for (const gcode::Finding& finding : analysis.findings) {
        printWarnings({finding.line == 0
                           ? finding.message
                           : fmt::format("line {}: {}", finding.line, finding.message)});
    }
    requireFit(analysis, target);

    // A cancelled print parks inside the bed, and the job's own reach is surely inside it.
    if (!target.bedKnown) {
        target.machine.bed = analysis.plastic.empty() ? MachineLimits{}.bed : analysis.plastic.max;
    }
    auto file = std::make_shared<FileSource>(fleet::gcodePath(upload.folder(), recipe));
    DirectPrint(target, std::move(file), analysis.seconds).run();
}

}  // namespace spinneret::cli
