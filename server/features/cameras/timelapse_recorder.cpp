#include "server/features/cameras/timelapse_recorder.h"

#include <algorithm>

#include "server/model/problem.h"
#include "server/pipeline/staging_folder.h"

namespace spinneret::cameras {

TimelapseRecorder::TimelapseRecorder(EventLoop& loop, fleet::Fleet& fleet, Cameras& cameras,
                                     TimelapseStore& timelapses)
    : fleet_(fleet), cameras_(cameras), timelapses_(timelapses), reader_(loop, 1, kLowestPriority) {
    for (const auto& [job, timelapse] : timelapses.all()) {
        if (fleet.jobs().findUnfinished(job) == nullptr) {
            timelapses.render(job);
        }
    }
    fleet.events().subscribe([this](const fleet::Change& change) {
        if (change.kind == fleet::Change::Kind::JobRemoved) {
            recordings_.erase(change.id);
            timelapses_.remove(change.id);
        } else if (change.kind == fleet::Change::Kind::Job) {
            follow(*fleet_.jobs().findUnfinished(change.id));
        }
    });
}

TimelapseRecorder::~TimelapseRecorder() {
    stop_.request_stop();
}

void TimelapseRecorder::follow(const fleet::Job& job) {
    const fleet::JobId id = job.record.id;
    const auto found = recordings_.find(id);
    if (found == recordings_.end()) {
        if (isFinished(job.record.state)) {
            timelapses_.render(id);
        } else if (isRunning(job.record.state)) {
            begin(job);
        }
        return;
    }
    Recording& recording = found->second;
    if (isWaiting(job.record.state)) {
        recordings_.erase(found);
        return;
    }
    const auto next = std::ranges::upper_bound(recording.layers, job.progress.line(), {},
                                               &gcode::LayerStart::line);
    const auto begun = static_cast<std::size_t>(next - recording.layers.begin());
    recording.ended = isFinished(job.record.state);
    if (std::exchange(recording.layersBegun, begun) < begun || recording.ended) {
        shoot(id);
    }
}

void TimelapseRecorder::begin(const fleet::Job& job) {
    const fleet::Printer& printer = fleet_.printers().get(job.record.printer.value_or(0));
    const store::CameraSettings& camera = printer.record.settings.camera;
    if (!camera.timelapse || camera.url.empty()) {
        return;
    }
    using Layers = std::vector<gcode::LayerStart>;
    const auto read = [path = fleet_.jobs().gcodeOf(job.record),
                       start = gcode::startUnder(job.extruderRule()), stop = stop_.get_token()] {
        fleet::StoppableFile file(path, stop);
        return gcode::findLayers(file, start);
    };
    recordings_[job.record.id].printer = printer.record.id;
    reader_.run<Layers>(read, [this, id = job.record.id](const Outcome<Layers>& layers) {
        if (recordings_.contains(id)) {
            recordings_[id].layers = layers.get();
        }
    });
}

void TimelapseRecorder::shoot(fleet::JobId job) {
    Recording& recording = recordings_.at(job);
    if (std::exchange(recording.awaitsPicture, true)) {
        return;
    }
    try {
        cameras_.of(recording.printer).watch([this, job](const Frame& frame) {
            take(job, frame);
            return false;
        });
    } catch (const Problem& removed) {
        take(job, {nullptr, removed.what()});
    }
}

void TimelapseRecorder::take(fleet::JobId job, const Frame& frame) {
    const auto found = recordings_.find(job);
    if (found == recordings_.end()) {
        return;
    }
    found->second.awaitsPicture = false;
    timelapses_.add(job, frame);
    if (found->second.ended) {
        recordings_.erase(found);
        timelapses_.render(job);
    }
}

}  // namespace spinneret::cameras
