#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/text/numbers.h"
#include "server/api/handlers.h"
#include "server/octoprint/routes.h"
#include "core/runtime/secrets.h"

namespace spinneret::octoprint {
namespace {

/// Clients fetch the camera with no key, so its URL holds a ticket. That opens only this printer's
/// camera, and only for as long as the key that it was made from is valid. Empty if it is not.
std::string ticketFor(api::Services& services, std::int64_t key, const fleet::Printer& printer) {
    const auto hash = store::findKeyHash(services.data.database(), key);
    return hash ? fmt::format("{}.{}", key, secrets::sign(*hash, printer.record.uuid)) : "";
}

}  // namespace

Json viewWebcam(const Visit& visit) {
    const store::CameraSettings& camera = visit.printer().record.settings.camera;
    const auto urlFor = [&](const char* action) {
        const store::Identity caller = visit.call.caller.value_or(store::Identity{});
        const std::string ticket =
            caller.isKey ? "&ticket=" + ticketFor(visit.services, caller.id, visit.printer()) : "";
        return camera.url.empty()
                   ? ""
                   : fmt::format("{}/webcam/?action={}{}", visit.base, action, ticket);
    };
    return {{"webcamEnabled", !camera.url.empty()}, {"streamUrl", urlFor("stream")},
            {"snapshotUrl", urlFor("snapshot")},    {"flipH", camera.upsideDown},
            {"flipV", camera.upsideDown},           {"rotate90", false}};
}

void getWebcam(const Visit& visit, const Reply& reply) {
    const std::string ticket = visit.params().has("ticket") ? visit.params().text("ticket") : "";
    const auto mayWatch = [&services = visit.services, &desk = visit.desk, ticket,
                           printer = visit.printerId, credentials = visit.call.credentials] {
        std::string_view rest = ticket;
        const auto key = text::takeInteger(rest);
        return key ? secrets::areEqual(ticket, ticketFor(services, *key, desk.printer(printer)))
                   : services.accounts.identify(credentials).has_value();
    };
    if (!mayWatch()) {
        throw Problem(Status::Forbidden, "The camera needs a key, or the URL from /api/settings.");
    }
    if (visit.params().has("action") && visit.params().text("action") == "snapshot") {
        api::relaySnapshot(visit.services, visit.printerId, reply);
    } else {
        api::relayStream(visit.services, visit.printerId, mayWatch, reply);
    }
}

}  // namespace spinneret::octoprint
