#pragma once

#include <map>
#include <stop_token>
#include <string>

#include "core/base/names.h"
#include "core/runtime/executor.h"
#include "core/runtime/files.h"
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
    TimelapseStore(Executor& executor, store::DataFolder& data, std::uint64_t reserveBytes);

    const std::map<JobId, Timelapse>& all() const {
        return timelapses_;
    }

    /// Throws a Problem unless it is done.
    fs::path videoOf(JobId job) const;

    void add(JobId job, const Frame& frame);

    /// Makes the video, if the job has any pictures.
    Task<> render(JobId job);

    void remove(JobId job);

private:
    fs::path pathOf(JobId job, const char* extension) const;
    Task<> append(Task<> previous, JobId job, Frame frame);

    store::DataFolder& data_;
    std::uint64_t reserveBytes_;
    std::map<JobId, Timelapse> timelapses_;
    Executor& executor_;
    /// Each frame waits for the one before it.
    Task<> lastWrite_;
};

}  // namespace spinneret::cameras
