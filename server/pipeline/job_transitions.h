#pragma once

#include "server/model/job_record.h"

namespace spinneret::pipeline {

enum class JobEvent {
    Prepared,
    Remake,
    Start,
    NotStarted,
    Pause,
    Resume,
    Interrupt,
    Recover,
    Finish,
    Cancel,
    Fail
};

/// Nothing if `event` cannot happen to a job in that state.
std::optional<JobState> stateAfter(JobState state, JobEvent event);

}  // namespace spinneret::pipeline
