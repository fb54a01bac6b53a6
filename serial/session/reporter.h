#pragma once

#include <optional>
#include <string>
#include <vector>

#include "serial/session/local_activity.h"
#include "serial/session/prompts.h"

namespace spinneret::serial {

/// For a message: "45 s" or "10 minutes".
std::string describeSeconds(double seconds);

/// Turns the state of a session into events for its owner. Each change is told once.
class Reporter {
public:
    /// All must outlive the reporter.
    Reporter(const Firmware& firmware, const Link& link, const Sequencer& sequencer,
             const Streamer& streamer, const Prompts& prompts, const LocalActivity& activity)
        : firmware_(firmware),
          link_(link),
          sequencer_(sequencer),
          streamer_(streamer),
          prompts_(prompts),
          activity_(activity) {}

    std::vector<Event>& events() {
        return events_;
    }

    void tell(Event event) {
        events_.push_back(std::move(event));
    }

    void raise(AlarmKind kind, std::string message) {
        tell(AlarmRaised{kind, std::move(message)});
    }

    PrinterState state() const;

    /// Tells what has changed. `cooling` says that the heaters are being turned off.
    void publish(bool cooling);

    /// For a job that starts here, and for one that is taken over.
    void beginJob();
    void takeOverJob();

    void noteSent(const Sequencer::Next& next, Time now);
    void tellProgress();

private:
    std::optional<Question> question(bool cooling) const;
    std::string_view describeBusy() const;
    bool updateFirmware();

    const Firmware& firmware_;
    const Link& link_;
    const Sequencer& sequencer_;
    const Streamer& streamer_;
    const Prompts& prompts_;
    const LocalActivity& activity_;
    std::vector<Event> events_;
    Status published_;
    unsigned firmwareRevision_ = 0;
    std::optional<bool> publishedPause_;
    /// The last M220 of the job's own, which its forecast has counted in.
    double jobSpeedFactor_ = 1;
    Time nextProgress_;
};

}  // namespace spinneret::serial
