#pragma once

#include <map>
#include <stop_token>
#include <string>

#include "core/base/names.h"
#include "core/runtime/files.h"
#include "core/runtime/workers.h"
#include "server/features/cameras/source.h"
#include "server/store/data_folder.h"
#include "server/store/job_store.h"

namespace spinneret::cameras {

struct Timelapse {
    /// Pictures that ffmpeg could not turn into a video are kept, and tried again at each start.
    enum class State { Recording, Rendering, Done, Failed };

    State state = State::Recording;
    std::string error;
};

inline constexpr EnumNames<Timelapse::State, 4> kTimelapseStateNames{
    {"recording", "rendering", "done", "failed"}};

/// The timelapses on disk: `<job>.mjpeg` while pictures are added, and then `<job>.mp4`. Use it
/// only on the main loop.
class TimelapseStore {
public:
    TimelapseStore(EventLoop& loop, store::DataFolder& data, std::uint64_t reserveBytes);
    TimelapseStore(const TimelapseStore&) = delete;
    TimelapseStore& operator=(const TimelapseStore&) = delete;
    ~TimelapseStore();

    const std::map<store::JobId, Timelapse>& all() const {
        return timelapses_;
    }

    /// Throws a Problem unless it is done.
    fs::path videoOf(store::JobId job) const;

    void add(store::JobId job, const Frame& frame);

    /// Makes the video, if the job has any pictures.
    void render(store::JobId job);

    void remove(store::JobId job);

private:
    fs::path pathOf(store::JobId job, const char* extension) const;
    void startRendering(store::JobId job);

    store::DataFolder& data_;
    std::uint64_t reserveBytes_;
    std::map<store::JobId, Timelapse> timelapses_;
    std::stop_source stop_;
    Workers writer_;
    Workers renderer_;
};

}  // namespace spinneret::cameras
