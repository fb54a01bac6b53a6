#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/api/handlers.h"
#include "server/features/cameras/cameras.h"
#include "server/features/cameras/timelapse_store.h"
#include "server/http/target.h"
#include "server/model/analysis_view.h"

namespace spinneret::api {
namespace {

constexpr std::chrono::seconds kAccessTrusted{1};

const std::string& requirePicture(const cameras::Frame& frame) {
    if (!frame.jpeg) {
        throw Problem(HttpStatus::BadGateway, frame.failure);
    }
    return *frame.jpeg;
}

/// A browser shows a picture once it has seen the boundary after it, so that comes at once.
std::string asPart(const std::string& jpeg) {
    return fmt::format("Content-Type: image/jpeg\r\nContent-Length: {}\r\n\r\n{}\r\n--frame\r\n",
                       jpeg.size(), jpeg);
}

/// Passes pictures on to one client. One that is still busy with the last misses the next.
cameras::Source::Watcher relayTo(std::weak_ptr<http::Socket> client,
                                 std::function<bool()> mayWatch) {
    return [client = std::move(client), mayWatch = std::move(mayWatch),
            checkedAt = Clock::now()](const cameras::Frame& frame) mutable {
        const auto socket = client.lock();
        if (!socket) {
            return false;
        }
        const bool checkDue = Clock::now() - checkedAt > kAccessTrusted;
        checkedAt = checkDue ? Clock::now() : checkedAt;
        if (!frame.jpeg || (checkDue && !mayWatch())) {
            socket->close();
            return false;
        }
        if (!socket->isBehind()) {
            socket->send(asPart(*frame.jpeg));
        }
        return true;
    };
}

Result showCamera(const store::CameraSettings& camera) {
    return {dumpJson({{"url", orNull(camera.url)},
                      {"timelapse", camera.timelapse},
                      {"upsideDown", camera.upsideDown}})};
}

}  // namespace

void relaySnapshot(Services& services, fleet::PrinterId printer, const Reply& reply) {
    services.cameras.of(printer).watch([reply](const cameras::Frame& frame) {
        reply([&] {
            const auto content = std::make_shared<StringSource>(requirePicture(frame));
            return Result{.download = Download{content, content->size(), "", "image/jpeg"}};
        });
        return false;
    });
}

void relayStream(Services& services, fleet::PrinterId printer,
                 const std::function<bool()>& mayWatch, const Reply& reply) {
    const auto feedFrom = [&services, printer, mayWatch](const std::string& first) -> http::Feeder {
        return [&services, printer, mayWatch, first](const std::weak_ptr<http::Socket>& client) {
            client.lock()->send("--frame\r\n" + asPart(first));
            try {
                services.cameras.of(printer).watch(relayTo(client, mayWatch));
            } catch (const Problem&) {
                client.lock()->close();
            }
            return nullptr;
        };
    };
    // The answer waits for a first picture, so that its status can say if there is none.
    services.cameras.of(printer).watch(
        [reply, feedFrom, answered = false](const cameras::Frame& frame) mutable {
            // Staying for one more keeps the connection to the camera until the feed has taken
            // over.
            if (std::exchange(answered, true)) {
                return false;
            }
            reply([&] {
                return Result{.feed = Feed{"multipart/x-mixed-replace; boundary=frame",
                                           feedFrom(requirePicture(frame))}};
            });
            return true;
        });
}

Result getCamera(Services& services, Call& call) {
    return showCamera(services.fleet.printers().get(call.params.id()).record.settings.camera);
}

Result updateCamera(Services& services, Call& call) {
    const Params& params = call.params;
    store::PrinterSettings settings = services.fleet.printers().get(params.id()).record.settings;
    params.refuseOthersThan({"id", "url", "timelapse", "upsideDown"});
    store::CameraSettings& camera = settings.camera;
    camera.url = params.textOr("url", camera.url);
    if (!camera.url.empty()) {
        http::readRemote(camera.url, "http");
    }
    camera.timelapse = params.flagOr("timelapse", camera.timelapse);
    camera.upsideDown = params.flagOr("upsideDown", camera.upsideDown);
    services.fleet.updatePrinter(params.id(), settings);
    return showCamera(camera);
}

void getSnapshot(Services& services, Call& call, const Reply& reply) {
    relaySnapshot(services, call.params.id(), reply);
}

void getStream(Services& services, Call& call, const Reply& reply) {
    const auto mayWatch = [&services, credentials = call.credentials] {
        return services.accounts.identify(credentials).has_value();
    };
    relayStream(services, call.params.id(), mayWatch, reply);
}

Result listTimelapses(Services& services, Call&) {
    Json timelapses = Json::array();
    for (const auto& [job, timelapse] : services.timelapses.all()) {
        timelapses.push_back({{"job", job},
                              {"state", cameras::kTimelapseStateNames(timelapse.state)},
                              {"error", orNull(timelapse.error)}});
    }
    return {dumpJson(timelapses)};
}

Result getTimelapse(Services& services, Call& call) {
    const store::JobRecord job = services.fleet.jobs().get(call.params.id()).record;
    const auto video = std::make_shared<FileSource>(services.timelapses.videoOf(job.id));
    return {.download = Download{video, video->size(), job.name + ".mp4", "video/mp4"}};
}

}  // namespace spinneret::api
