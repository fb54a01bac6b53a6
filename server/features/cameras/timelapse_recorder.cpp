#include "server/features/cameras/timelapse_recorder.h"

#include <algorithm>

#include "server/model/problem.h"

namespace spinneret::cameras {

TimelapseRecorder::TimelapseRecorder(Executor& executor, fleet::Fleet& fleet, Cameras& cameras,
                                     TimelapseStore& timelapses)
    : fleet_(fleet), cameras_(cameras), timelapses_(timelapses), executor_(executor) {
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

void TimelapseRecorder::follow(const fleet::Job& job) {
    const JobId id = job.record.id;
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

Task<> TimelapseRecorder::begin(const fleet::Job& job) {
    const fleet::Printer& printer = fleet_.printers().get(job.record.printer.value_or(0));
    const CameraSettings& camera = printer.record.settings.camera;
    if (!camera.timelapse || camera.url.empty()) {
        co_return;
    }
    const JobId id = job.record.id;
    const auto read = [path = fleet_.jobs().gcodeOf(job.record),
                       start = gcode::startUnder(job.extruderRule())](const WorkContext& work) {
        StoppableFile file(path, work.stop);
        return gcode::findLayers(file, start);
    };
    recordings_[id].printer = printer.record.id;
    std::vector<gcode::LayerStart> layers = co_await executor_.run(WorkPriority::Reading, read);
    if (recordings_.contains(id)) {
        recordings_[id].layers = std::move(layers);
    }
}

void TimelapseRecorder::shoot(JobId job) {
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

void TimelapseRecorder::take(JobId job, const Frame& frame) {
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
