#pragma once

#include <map>
#include <vector>

#include "core/gcode/layers.h"
#include "server/features/cameras/cameras.h"
#include "server/features/cameras/films.h"

namespace spinneret::camera {

/// Takes a picture whenever a job begins a layer, and one at its end. It only looks on: no line of
/// the job waits for a picture. Use it only on the main loop.
class Timelapses {
public:
    Timelapses(serial::EventLoop& loop, fleet::Fleet& fleet, Cameras& cameras, Films& films);
    Timelapses(const Timelapses&) = delete;
    Timelapses& operator=(const Timelapses&) = delete;
    ~Timelapses();

private:
    struct Recording {
        fleet::PrinterId printer = 0;
        /// Empty until the job has been read.
        std::vector<gcode::LayerStart> layers;
        std::size_t layersBegun = 0;
        bool awaitsPicture = false;
        bool ended = false;
    };

    void follow(const fleet::Job& job);
    void begin(const fleet::Job& job);
    void shoot(fleet::JobId job);
    void take(fleet::JobId job, const Shot& shot);

    fleet::Fleet& fleet_;
    Cameras& cameras_;
    Films& films_;
    std::map<fleet::JobId, Recording> recordings_;
    std::stop_source stop_;
    Workers reader_;
};

}  // namespace spinneret::camera
