#include "server/features/cameras/timelapse_store.h"

#include <fmt/core.h>

#include <fstream>

#include "core/base/limits.h"
#include "core/runtime/log.h"
#include "core/runtime/process.h"
#include "core/text/numbers.h"
#include "server/model/problem.h"

namespace spinneret::cameras {
namespace {

constexpr const char* kPictures = ".mjpeg";
constexpr const char* kVideo = ".mp4";
constexpr std::chrono::hours kRenderTimeLimit{2};

void appendPicture(const fs::path& path, const std::string& jpeg, std::uint64_t reserveBytes) {
    requireRoom(path.parent_path(), reserveBytes);
    std::ofstream file(path, std::ios::binary | std::ios::app);
    if (!(file << jpeg << std::flush)) {
        throw std::runtime_error("A picture could not be written.");
    }
}

void makeVideo(const fs::path& pictures, const fs::path& video, const fs::path& scratch,
               const std::stop_token& stop) {
    const TemporaryFolder folder(scratch);
    // H.264 needs even sides. The last picture stays for a second.
    const std::string filters =
        "crop=trunc(iw/2)*2:trunc(ih/2)*2,tpad=stop_mode=clone:stop_duration=1";
    // clang-format off
    const Program ffmpeg{{"ffmpeg", "-nostdin", "-loglevel", "error",
                          "-f", "mjpeg", "-framerate", "25", "-i", fs::absolute(pictures),
                          "-vf", filters, "-c:v", "libx264", "-preset", "veryfast", "-threads", "1",
                          "-pix_fmt", "yuv420p", "-movflags", "+faststart", "video.mp4"},
                         folder.path(), kRenderTimeLimit, limits::kJobBytes};
    // clang-format on
    if (const auto failure = runProgram(ffmpeg, stop)) {
        throw std::runtime_error("ffmpeg " + *failure);
    }
    syncPath(folder.path() / "video.mp4");
    fs::rename(folder.path() / "video.mp4", video);
    syncPath(video.parent_path());
    fs::remove(pictures);
}

}  // namespace

TimelapseStore::TimelapseStore(Executor& executor, store::DataFolder& data,
                               std::uint64_t reserveBytes)
    : data_(data), reserveBytes_(reserveBytes), executor_(executor) {
    for (const auto& entry : fs::directory_iterator(data.timelapses())) {
        const std::string name = entry.path().filename();
        std::string_view rest = name;
        if (const auto job = text::takeInteger(rest);
            job && (rest == kPictures || rest == kVideo)) {
            const bool unrendered = fs::exists(pathOf(*job, kPictures));
            timelapses_[*job].state =
                unrendered ? Timelapse::State::Recording : Timelapse::State::Done;
        }
    }
}

fs::path TimelapseStore::videoOf(JobId job) const {
    const auto found = timelapses_.find(job);
    if (found == timelapses_.end()) {
        throw Problem(HttpStatus::NotFound, fmt::format("Job {} has no timelapse.", job));
    }
    const Timelapse& timelapse = found->second;
    if (timelapse.state == Timelapse::State::Failed) {
        throw Problem(HttpStatus::Conflict, "The timelapse could not be made. " + timelapse.error);
    }
    if (timelapse.state != Timelapse::State::Done) {
        throw Problem(HttpStatus::Conflict, fmt::format("The timelapse is still {}.",
                                                        kTimelapseStateNames(timelapse.state)));
    }
    return pathOf(job, kVideo);
}

void TimelapseStore::add(JobId job, const Frame& frame) {
    timelapses_[job].error = frame.failure;
    if (frame.jpeg) {
        lastWrite_ = append(lastWrite_, job, frame);
    }
}

Task<> TimelapseStore::append(Task<> previous, JobId job, Frame frame) {
    const auto write = [path = pathOf(job, kPictures), frame, reserve = reserveBytes_] {
        appendPicture(path, *frame.jpeg, reserve);
    };
    std::string failure;
    try {
        co_await previous;
        co_await executor_.run(WorkPriority::Interactive, write);
    } catch (const std::exception& error) {
        failure = error.what();
    }
    if (timelapses_.contains(job)) {
        timelapses_[job].error = failure;
    }
}

Task<> TimelapseStore::render(JobId job) {
    if (!timelapses_.contains(job) || timelapses_[job].state != Timelapse::State::Recording) {
        co_return;
    }
    timelapses_[job].state = Timelapse::State::Rendering;
    const Task<> written = lastWrite_;
    co_await written;

    const auto make = [pictures = pathOf(job, kPictures), video = pathOf(job, kVideo),
                       scratch = data_.incoming(),
                       reserve = reserveBytes_](const WorkContext& work) {
        requireRoom(scratch, reserve);
        makeVideo(pictures, video, scratch, work.stop);
    };
    Timelapse made{Timelapse::State::Failed,
                   timelapses_.contains(job) ? timelapses_[job].error : ""};
    try {
        if (fs::exists(pathOf(job, kPictures))) {
            co_await executor_.run(WorkPriority::Background, make);
            made = {Timelapse::State::Done};
        }
    } catch (const std::exception& error) {
        made.error = error.what();
        log::warn(fmt::format("Job {} gets no timelapse: {}", job, made.error));
    }
    if (timelapses_.contains(job)) {
        timelapses_[job] = made;
    } else {
        remove(job);
    }
}

void TimelapseStore::remove(JobId job) {
    timelapses_.erase(job);
    std::error_code ignored;
    fs::remove(pathOf(job, kPictures), ignored);
    fs::remove(pathOf(job, kVideo), ignored);
}

fs::path TimelapseStore::pathOf(JobId job, const char* extension) const {
    return data_.timelapses() / (std::to_string(job) + extension);
}

}  // namespace spinneret::cameras
