#include <fmt/core.h>
#include <poll.h>

#include <array>
#include <csignal>
#include <set>

#include "core/runtime/executor.h"
#include "serial/link/port_thread.h"
#include "server/cli/print.h"
#include "server/cli/progress_bar.h"
#include "server/cli/setting_sources.h"
#include "server/fleet/progress.h"
#include "server/model/post_process_chain.h"
#include "server/pipeline/pipeline.h"
#include "server/pipeline/upload.h"

namespace spinneret::cli {
namespace {

namespace command = serial::command;
using serial::JobOutcome;
using serial::PrinterState;

constexpr std::int64_t kJobId = 1;

bool enterWasPressed() {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    std::array<char, 256> typed{};
    return ::poll(&input, 1, 0) > 0 && ::read(STDIN_FILENO, typed.data(), typed.size()) > 0;
}

/// A job that is prepared in a temporary folder, as the daemon would prepare it.
class LocalJob {
public:
    /// Throws InputError, so that no port is opened for a job that must not print.
    LocalJob(const JobForm& form, const PortTarget& port)
        : port_(port), upload_(fs::temp_directory_path()) {
        for (const http::FormPart& part : form.files) {
            if (part.path.empty()) {
                upload_.add(part.name, part.fileName, part.value);
            } else {
                upload_.link(part.name, part.path);
            }
        }
        inputs_ = upload_.inputs("");
        inputs_.plate = form.plate;
        if (inputs_.inputNames.contains("model")) {
            config_ = ServerConfig::readNamedOrUsual("");
        }
        target_ = {port.setup.bedKnown ? std::optional(port.setup.machine) : std::nullopt,
                   form.postProcess, pipeline::ruleOf(port.dialect)};
        analysis_ = pipeline_.prepare({upload_.folder(), inputs_, target_}, {}).analysis;
        check();
    }

    /// Blocks for as long as the file takes to read.
    void fitTo(const serial::Capabilities& firmware, const std::stop_token& stop) {
        const motion::Limits limits = firmware.limits.value_or(motion::Limits{});
        pipeline::Target wanted = target_;
        wanted.extruderRule = pipeline::ruleOf(port_.dialect ? port_.dialect : firmware.dialect);
        const bool readsOtherwise = !pipeline::suits(target_, analysis_, wanted);
        // Read by another rule, welding may make arcs where it made none.
        if (firmware.arcs == false && (analysis_.arcs > 0 || readsOtherwise)) {
            wanted.chain = joinChains(wanted.chain, "lines");
        }
        if (!pipeline::suits(target_, analysis_, wanted)) {
            target_ = wanted;
            analysis_ =
                pipeline_.prepare({upload_.folder(), inputs_, target_, limits}, {stop}).analysis;
            if (readsOtherwise) {
                check();
            }
        } else if (limits != analysis_.forecast.limits) {
            analysis_ = pipeline::retime(gcode(), analysis_, limits, stop);
        }
    }

    const analysis::Analysis& analysis() const {
        return analysis_;
    }

    fs::path gcode() const {
        return pipeline::gcodePath(upload_.folder(), inputs_);
    }

private:
    void check() {
        auto findings = analysis::check(analysis_, port_.setup);
        if (const auto& head = analysis_.head;
            analysis_.axes() != "XYZ" || (head && head->nozzleTilt > 0)) {
            findings.push_back(
                {analysis::Level::Error, 0,
                 fmt::format("The job needs a tilted nozzle on the axes {}, and what this "
                             "printer has is not known.",
                             analysis_.axes())});
        }
        const analysis::Finding* blocker = analysis::findBlocker(findings, {port_.force});
        for (const analysis::Finding& finding : findings) {
            if (&finding != blocker && told_.insert(finding.describe()).second) {
                printWarnings({finding.describe()});
            }
        }
        if (blocker != nullptr) {
            throw InputError(blocker->describe() +
                             (blocker->mayBeOverridden()
                                  ? " --force prints it all the same."
                                  : " See --max-nozzle-temp and --max-bed-temp."));
        }
    }

    PortTarget port_;
    std::set<std::string> told_;
    ServerConfig config_;
    pipeline::Upload upload_;
    pipeline::Pipeline pipeline_{upload_.folder() / "cache", upload_.folder(), config_};
    JobInputs inputs_;
    pipeline::Target target_;
    analysis::Analysis analysis_;
};

serial::SessionSettings settingsFor(const PortTarget& target, const analysis::Analysis& analysis) {
    serial::SessionSettings settings{target.setup.machine};
    // A cancelled print parks inside the bed, and the job's own reach is surely inside it.
    if (!target.setup.bedKnown && !analysis.printedBox().empty()) {
        settings.machine.bed = analysis.printedBox().max;
    }
    settings.machine.head = analysis.head.value_or(settings.machine.head);
    settings.dialect = target.dialect;
    return settings;
}

std::string describeQuestion(const serial::Question& question) {
    return question.text +
           (question.atPrinter ? " Use the printer's knob." : " Press Enter to go on.");
}

/// One job on one port, with no daemon.
class DirectPrint {
public:
    DirectPrint(const PortTarget& target, LocalJob& job)
        : target_(target),
          address_(serial::PortAddress::parse(target.port)),
          job_(job),
          link_(links_.open({address_, target.baud, settingsFor(target, job.analysis())},
                            [this](const serial::Event& event) { handle(event); })) {}

    void run() {
        loop_.onSignals({SIGINT, SIGTERM}, [this](int) { cancel(); });
        link_->send(command::Connect{});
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
            progress_.take(*progress, job_.analysis(), address_.speed);
        } else if (const auto* capabilities = std::get_if<serial::Capabilities>(&event)) {
            firmware_.update(*capabilities);
        } else if (const auto* end = std::get_if<serial::JobEnded>(&event)) {
            handleEnd(*end);
        }
        if (state_ == PrinterState::Paused && enterWasPressed()) {
            link_->send(command::Resume{});
        }
        if (started_ && !ending_) {
            showProgress();
        }
    }

    void handleStatus(const serial::Status& status) {
        state_ = status.state;
        question_ = status.question ? describeQuestion(*status.question) : "";
        if (!started_ && !status.problem.empty()) {
            // Once the job has started, the link says when a lost port has ended it.
            finish(status.problem);
        } else if (!status.busy.empty() && !status.heatedByHand && (!started_ || status.card)) {
            withdraw("The printer is busy. " + status.busy);
        } else if (state_ == PrinterState::Idle && !std::exchange(fitting_, true)) {
            fitAndStart();
        }
    }

    Task<> fitAndStart() {
        const auto fit = [this, firmware = firmware_](const WorkContext& work) {
            job_.fitTo(firmware, work.stop);
        };
        try {
            co_await executor_.run(WorkPriority::Request, fit, stop_);
            if (!ending_) {
                const auto file = std::make_shared<FileSource>(job_.gcode());
                started_ = true;
                link_->send(command::Configure{settingsFor(target_, job_.analysis())});
                link_->send(command::StartJob{kJobId, file});
            }
        } catch (const std::exception& error) {
            if (!ending_) {
                finish(error.what());
            }
        }
    }

    void handleEnd(const serial::JobEnded& end) {
        if (end.outcome == JobOutcome::Done) {
            bar_.show(1, "done", "");
            finish("");
        } else if (end.outcome == JobOutcome::NotStarted) {
            withdraw("The print did not start. " + end.reason);
        } else {
            finish(fmt::format("The print did not finish. {} Check that the heaters are off.",
                               end.reason));
        }
    }

    void showProgress() {
        const double left = progress_.secondsLeft(
            job_.analysis(), {motion::HeatCurves{}, temperatures_, address_.speed}, {});
        bar_.show(progress_.fraction(),
                  question_.empty() ? std::string(serial::kPrinterStateNames(state_)) : question_,
                  fmt::format("nozzle {:.0f} °C, bed {:.0f} °C, {} left",
                              temperatures_.tools[0].actual.value_or(0),
                              temperatures_.bed.actual.value_or(0), formatDuration(left)));
        if (const auto readout = progress_.takeReadout(job_.analysis(), left)) {
            link_->send(command::ShowProgress{kJobId, *readout});
        }
    }

    void cancel() {
        if (ending_) {
            loop_.stop();
            return;
        }
        finish("The print was cancelled.");
    }

    /// Nobody watches the printer after this, so it ends only once the heaters are off.
    Task<> finish(std::string failure) {
        ending_ = true;
        stop_.request_stop();
        failure_ = std::move(failure);
        const Task<> closed = link_->send(command::Close{});
        co_await closed;
        loop_.stop();
    }

    /// The printer has had nothing of the job, and any heat is its own, so it is left as it is.
    void withdraw(std::string failure) {
        ending_ = true;
        stop_.request_stop();
        failure_ = std::move(failure);
        loop_.stop();
    }

    const PortTarget& target_;
    serial::PortAddress address_;
    LocalJob& job_;
    EventLoop loop_;
    serial::PortThread links_{loop_};
    std::unique_ptr<serial::PrinterLink> link_;
    ProgressBar bar_;
    PrinterState state_ = PrinterState::Connecting;
    serial::Temperatures temperatures_;
    serial::Capabilities firmware_;
    fleet::Progress progress_;
    bool fitting_ = false;
    bool started_ = false;
    bool ending_ = false;
    std::string question_;
    std::string failure_;
    std::stop_source stop_;
    Executor executor_{loop_, UINT64_MAX};
};

}  // namespace

void printOnPort(const JobForm& job, const PortTarget& target) {
    LocalJob local(job, target);
    DirectPrint(target, local).run();
}

}  // namespace spinneret::cli
