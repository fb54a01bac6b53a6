#pragma once

#include "server/features/cameras/cameras.h"
#include "server/routing/call.h"

/// A camera's frames on their way to a client.
namespace spinneret::cameras {

Task<Download> relaySnapshot(Cameras& cameras, PrinterId printer);
/// It ends within a second once `mayWatch` says no.
Task<Result> relayStream(Cameras& cameras, PrinterId printer, std::function<bool()> mayWatch);

}  // namespace spinneret::cameras
