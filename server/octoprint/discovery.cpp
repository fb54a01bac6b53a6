#include "server/octoprint/discovery.h"

#include <fmt/core.h>

#include "server/octoprint/views.h"

namespace spinneret::octoprint {

Discovery::Discovery(fleet::Fleet& fleet, Mdns::Place place)
    : fleet_(fleet), mdns_(std::move(place)) {
    announce();
    fleet.events().subscribe([this](const fleet::Change&) { announce(); });
}

void Discovery::announce() {
    const std::uint64_t revision = fleet_.printers().revision();
    if (std::exchange(announcedRevision_, revision) == revision) {
        return;
    }
    std::vector<Mdns::Service> services;
    for (const auto& [id, printer] : fleet_.printers().all()) {
        services.push_back(
            {fmt::format("OctoPrint instance \"{}\"", printer.name()),
             "_octoprint._tcp",
             {fmt::format("path=/printers/{}/", id), fmt::format("version={}", kVersion), "api=0.1",
              "uuid=" + uuidOf(printer)}});
    }
    mdns_.announce(std::move(services));
}

}  // namespace spinneret::octoprint
