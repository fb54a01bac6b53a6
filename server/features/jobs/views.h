#pragma once

#include "server/fleet/fleet.h"

/// A job as the API shows it. Outside programs rely on this shape: add to it, never take away.
namespace spinneret::jobs {

schema::Type jobType();
Json viewJob(fleet::Fleet& fleet, const fleet::Job& job);

}  // namespace spinneret::jobs
