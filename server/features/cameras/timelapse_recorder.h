#pragma once

#include <map>
#include <vector>

#include "core/gcode/layers.h"
#include "server/features/cameras/cameras.h"
#include "server/features/cameras/timelapse_store.h"

namespace spinneret::cameras {

/// Takes a picture whenever a job begins a layer, and one at its end. It only looks on: no line of
/// the job waits for a picture. Use it only on the main loop.
class TimelapseRecorder {
public:
    TimelapseRecorder(Executor& executor, fleet::Fleet& fleet, Cameras& cameras,
                      TimelapseStore& timelapses);

private:
    struct Recording {
        PrinterId printer = 0;
        /// Empty until the job has been read.
        std::vector<gcode::LayerStart> layers;
        std::size_t layersBegun = 0;
        bool awaitsPicture = false;
        bool ended = false;
    };

    void follow(const fleet::Job& job);
    Task<> begin(const fleet::Job& job);
    void shoot(JobId job);
    void take(JobId job, const Frame& frame);

    fleet::Fleet& fleet_;
    Cameras& cameras_;
    TimelapseStore& timelapses_;
    std::map<JobId, Recording> recordings_;
    Executor& executor_;
};

}  // namespace spinneret::cameras
