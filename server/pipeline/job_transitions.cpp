#include "server/pipeline/job_transitions.h"

namespace spinneret::pipeline {

std::optional<JobState> stateAfter(JobState state, JobEvent event) {
    struct Transition {
        JobEvent event;
        std::set<JobState> from;
        JobState to;
    };
    using enum JobState;
    using enum JobEvent;
    // Firmware can pause and resume a job too, so a printer may report either one twice.
    // clang-format off
    static const std::vector<Transition> transitions{
        {Prepared,   {Preparing},                                        Queued},
        {Remake,     {Preparing, Queued},                                Preparing},
        {Start,      {Queued},                                           Printing},
        {NotStarted, {Printing, Paused},                                 Queued},
        {Pause,      {Printing, Paused},                                 Paused},
        {Resume,     {Printing, Paused},                                 Printing},
        {Interrupt,  {Printing, Paused},                                 Interrupted},
        {Recover,    {Interrupted},                                      Printing},
        {Finish,     {Printing, Paused},                                 Done},
        {Cancel,     {Preparing, Queued, Printing, Paused, Interrupted}, Cancelled},
        {Fail,       {Preparing, Queued, Printing, Paused, Interrupted}, Failed},
    };
    // clang-format on
    const auto found = std::ranges::find(transitions, event, &Transition::event);
    return found->from.contains(state) ? std::optional(found->to) : std::nullopt;
}

}  // namespace spinneret::pipeline
