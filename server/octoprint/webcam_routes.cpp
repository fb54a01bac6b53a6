#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/runtime/secrets.h"
#include "core/text/numbers.h"
#include "server/features/cameras/relay.h"
#include "server/octoprint/routes.h"

namespace spinneret::octoprint {
namespace {

/// Clients fetch the camera with no key, so its URL holds a ticket. That opens only this printer's
/// camera, and only for as long as the key that it was made from is valid. Empty if it is not.
std::string ticketFor(Services& services, std::int64_t key, const fleet::Printer& printer) {
    const auto hash = services.accountStore.findKeyHash(key);
    return hash ? fmt::format("{}.{}", key, secrets::sign(*hash, printer.record.uuid)) : "";
}

}  // namespace

Json viewWebcam(const RequestContext& context) {
    const CameraSettings& camera = context.printer().record.settings.camera;
    const auto urlFor = [&](const char* action) {
        const Identity caller = context.call.caller.value_or(Identity{});
        const std::string ticket =
            caller.isKey ? "&ticket=" + ticketFor(context.services, caller.id, context.printer())
                         : "";
        return camera.url.empty()
                   ? ""
                   : fmt::format("{}/webcam/?action={}{}", context.base, action, ticket);
    };
    return {{"webcamEnabled", !camera.url.empty()}, {"streamUrl", urlFor("stream")},
            {"snapshotUrl", urlFor("snapshot")},    {"flipH", camera.upsideDown},
            {"flipV", camera.upsideDown},           {"rotate90", false}};
}

Task<Result> getWebcam(const RequestContext& context) {
    const std::string ticket =
        context.params().has("ticket") ? context.params().text("ticket") : "";
    const auto mayWatch = [&services = context.services, &compat = context.compat, ticket,
                           printer = context.printerId, credentials = context.call.credentials] {
        std::string_view rest = ticket;
        const auto key = text::takeInteger(rest);
        return key ? secrets::areEqual(ticket, ticketFor(services, *key, compat.printer(printer)))
                   : services.accounts.identify(credentials).has_value();
    };
    if (!mayWatch()) {
        throw Problem(HttpStatus::Forbidden,
                      "The camera needs a key, or the URL from /api/settings.");
    }
    if (context.params().has("action") && context.params().text("action") == "snapshot") {
        return toResult(cameras::relaySnapshot(context.services.cameras, context.printerId),
                        HttpStatus::Ok);
    }
    return cameras::relayStream(context.services.cameras, context.printerId, mayWatch);
}

}  // namespace spinneret::octoprint
