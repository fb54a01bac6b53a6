#pragma once

#include <map>

#include "server/features/cameras/source.h"
#include "server/fleet/fleet.h"

namespace spinneret::cameras {

/// Each printer's camera, by the URL that its settings have now. Use it only on the main loop.
class Cameras {
public:
    Cameras(EventLoop& loop, http::Transfers& transfers, fleet::Fleet& fleet);

    /// Throws a Problem if there is no such printer, or it has no camera.
    Source& of(PrinterId printer);

private:
    void dropIfOutdated(PrinterId printer);

    EventLoop& loop_;
    http::Transfers& transfers_;
    fleet::Fleet& fleet_;
    std::map<PrinterId, Source> sources_;
};

}  // namespace spinneret::cameras
