#pragma once

#include <memory>
#include <optional>

#include "serial/session/journal.h"
#include "serial/session/local_activity.h"
#include "serial/session/snapshot.h"

namespace spinneret::serial {

/// Writes the state of a session's parts to a journal, and puts it back.
class Recorder {
public:
    /// What the journal says of a job.
    enum class Found { Running, RunningBeforeReboot, NotRunning, Nothing };

    /// All must outlive the recorder. It restores at once what holds with or without a job.
    /// `journal` may be null.
    Recorder(std::shared_ptr<Journal> journal, Firmware& firmware, Link& link, Sequencer& sequencer,
             Streamer& streamer, Prompts& prompts, LocalActivity& activity);

    /// Restores all parts, if `job` was running.
    Found restore(std::int64_t job, std::shared_ptr<SeekableSource> source);

    /// How the last job ended.
    std::optional<JobEnded>& lastEnd() {
        return lastEnd_;
    }

    /// Something has changed that must be stored even with no job.
    void outdate() {
        outdated_ = true;
    }

    /// Call before the output is written, so that the journal is never behind the printer.
    void record();

private:
    std::shared_ptr<Journal> journal_;
    Firmware& firmware_;
    Link& link_;
    Sequencer& sequencer_;
    Streamer& streamer_;
    Prompts& prompts_;
    LocalActivity& activity_;
    std::optional<JobEnded> lastEnd_;
    std::string bytes_;
    bool outdated_ = true;
    ActiveOutputs recordedLeftovers_;
    CardWatch::Count recordedCount_;
};

}  // namespace spinneret::serial
