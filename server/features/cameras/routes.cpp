#include "server/features/cameras/routes.h"

#include "server/features/cameras/relay.h"
#include "server/http/target.h"

namespace spinneret::cameras {
namespace {

using namespace schema;

using JobTimelapse = std::pair<const JobId, Timelapse>;

// clang-format off
const View<JobTimelapse> kTimelapse("Timelapse", {
    {"job", &JobTimelapse::first, integer()},
    {"state", path(&JobTimelapse::second, &Timelapse::state), oneOf(kTimelapseStateNames)},
    {"error", path(&JobTimelapse::second, &Timelapse::error), nullable(string()), "Why the last frame or the video could not be made"},
});
// clang-format on

Json getCamera(fleet::Fleet& fleet, Call& call) {
    return cameraSettingsTable().view(fleet.printers().get(call.id()).record.settings.camera);
}

Json updateCamera(fleet::Fleet& fleet, Call& call) {
    PrinterSettings settings = fleet.printers().get(call.id()).record.settings;
    settings.camera = cameraSettingsTable().change(settings.camera, call.params);
    if (!settings.camera.url.empty()) {
        http::readRemote(settings.camera.url, "http");
    }
    fleet.updatePrinter(call.id(), settings);
    return getCamera(fleet, call);
}

Task<Download> getSnapshot(Cameras& cameras, Call& call) {
    return relaySnapshot(cameras, call.id());
}

Task<Result> getStream(Cameras& cameras, accounts::Accounts& accounts, Call& call) {
    const auto mayWatch = [&accounts, credentials = call.credentials] {
        return accounts.identify(credentials).has_value();
    };
    return relayStream(cameras, call.id(), mayWatch);
}

Json listTimelapses(TimelapseStore& timelapses, Call&) {
    return kTimelapse.viewAll(timelapses.all());
}

Download getTimelapse(TimelapseStore& timelapses, fleet::JobRegistry& jobs, Call& call) {
    const JobRecord job = jobs.get(call.id()).record;
    return downloadOfFile(timelapses.videoOf(job.id), "video/mp4", job.name + ".mp4");
}

}  // namespace

void addRoutes(Routes& routes, Cameras& cameras, TimelapseStore& timelapses, fleet::Fleet& fleet,
               accounts::Accounts& accounts) {
    const Type& camera = cameraSettingsTable().type();

    routes
        .add("GET", "/printers/{id}/camera", "cameras.get", Role::Admin,
             "A printer's camera settings, with its URL")
        .answers(camera)
        .handledBy(getCamera, fleet);
    routes
        .add("PATCH", "/printers/{id}/camera", "cameras.update", Role::Admin,
             "Set, change or remove a printer's camera")
        .takesOnly(cameraSettingsTable().requestFields(), "CameraSettings")
        .answers(camera)
        .handledBy(updateCamera, fleet);
    routes
        .add("GET", "/printers/{id}/snapshot", "cameras.snapshot", Role::Viewer,
             "The next image from a printer's camera")
        .sends({"image/jpeg"})
        .handledBy(getSnapshot, cameras);
    routes
        .add("GET", "/printers/{id}/stream", "cameras.stream", Role::Viewer,
             "A printer's camera as an MJPEG stream")
        .sends({"multipart/x-mixed-replace"})
        .handledBy(getStream, cameras, accounts);
    routes.add("GET", "/timelapses", "timelapses.list", Role::Viewer, "The timelapses, by job")
        .answers(listOf(kTimelapse.type()))
        .handledBy(listTimelapses, timelapses);
    routes
        .add("GET", "/jobs/{id}/timelapse", "timelapses.get", Role::Viewer,
             "The video of a job whose timelapse is done")
        .sends({"video/mp4"})
        .handledBy(getTimelapse, timelapses, fleet.jobs());
}

}  // namespace spinneret::cameras
