#pragma once

#include "server/fleet/fleet.h"
#include "server/octoprint/mdns.h"

namespace spinneret::octoprint {

/// Announces each printer as an OctoPrint of its own, so that slicers and Home Assistant find it.
class Discovery {
public:
    Discovery(fleet::Fleet& fleet, Mdns::Place place);

private:
    void announce();

    fleet::Fleet& fleet_;
    Mdns mdns_;
    std::optional<std::uint64_t> announcedRevision_;
};

}  // namespace spinneret::octoprint
