#include "server/features/cameras/timelapses.h"

#include <algorithm>

#include "server/pipeline/workbench.h"
#include "server/model/problem.h"

namespace spinneret::camera {

Timelapses::Timelapses(serial::EventLoop& loop, fleet::Fleet& fleet, Cameras& cameras, Films& films)
    : fleet_(fleet), cameras_(cameras), films_(films), reader_(loop, 1, kLowestPriority) {
    for (const auto& [job, film] : films.all()) {
        if (fleet.jobs().findUnfinished(job) == nullptr) {
            films.render(job);
        }
    }
    fleet.news().subscribe([this](const fleet::Change& change) {
        if (change.kind == fleet::Change::Kind::JobRemoved) {
            recordings_.erase(change.id);
            films_.remove(change.id);
        } else if (change.kind == fleet::Change::Kind::Job) {
            follow(*fleet_.jobs().findUnfinished(change.id));
        }
    });
}

Timelapses::~Timelapses() {
    stop_.request_stop();
}

void Timelapses::follow(const fleet::Job& job) {
    const fleet::JobId id = job.record.id;
    const auto found = recordings_.find(id);
    if (found == recordings_.end()) {
        if (isFinished(job.record.state)) {
            films_.render(id);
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

void Timelapses::begin(const fleet::Job& job) {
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

void Timelapses::shoot(fleet::JobId job) {
    Recording& recording = recordings_.at(job);
    if (std::exchange(recording.awaitsPicture, true)) {
        return;
    }
    try {
        cameras_.of(recording.printer).watch([this, job](const Shot& shot) {
            take(job, shot);
            return false;
        });
    } catch (const Problem& removed) {
        take(job, {nullptr, removed.what()});
    }
}

void Timelapses::take(fleet::JobId job, const Shot& shot) {
    const auto found = recordings_.find(job);
    if (found == recordings_.end()) {
        return;
    }
    found->second.awaitsPicture = false;
    films_.add(job, shot);
    if (found->second.ended) {
        recordings_.erase(found);
        films_.render(job);
    }
}

}  // namespace spinneret::camera
