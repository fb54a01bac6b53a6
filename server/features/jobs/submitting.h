#pragma once

#include "server/features/presets/slice_presets.h"
#include "server/fleet/fleet.h"
#include "server/routing/call.h"

/// What the routes that make a job, or a preview of one, have in common.
namespace spinneret::jobs {

/// The files of a job, and what names its generator and its presets.
schema::Fields inputFields();
std::shared_ptr<pipeline::Upload> takeInputs(presets::SlicePresets& presets, Call& call);

schema::Fields printOptions();
/// Adds the call's printOptions() to `submission`, and answers with the job.
Task<Json> submit(fleet::Fleet& fleet, const Call& call, fleet::Submission submission);

}  // namespace spinneret::jobs
