#include "server/features/cameras/films.h"

#include <fmt/core.h>

#include <fstream>

#include "core/base/limits.h"
#include "core/text/numbers.h"
#include "core/runtime/log.h"
#include "server/model/problem.h"
#include "core/runtime/process.h"

namespace spinneret::camera {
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

Films::Films(serial::EventLoop& loop, store::DataFolder& data, std::uint64_t reserveBytes)
    : data_(data),
      reserveBytes_(reserveBytes),
      writer_(loop, 1, kLowestPriority),
      renderer_(loop, 1, kLowestPriority) {
    for (const auto& entry : fs::directory_iterator(data.timelapses())) {
        const std::string name = entry.path().filename();
        std::string_view rest = name;
        if (const auto job = text::takeInteger(rest);
            job && (rest == kPictures || rest == kVideo)) {
            const bool unrendered = fs::exists(pathOf(*job, kPictures));
            films_[*job].state = unrendered ? Film::State::Recording : Film::State::Done;
        }
    }
}

Films::~Films() {
    stop_.request_stop();
}

fs::path Films::videoOf(store::JobId job) const {
    const auto found = films_.find(job);
    if (found == films_.end()) {
        throw Problem(Status::NotFound, fmt::format("Job {} has no timelapse.", job));
    }
    const Film& film = found->second;
    if (film.state == Film::State::Failed) {
        throw Problem(Status::Conflict, "The timelapse could not be made. " + film.error);
    }
    if (film.state != Film::State::Done) {
        throw Problem(Status::Conflict,
                      fmt::format("The timelapse is still {}.", kFilmStateNames(film.state)));
    }
    return pathOf(job, kVideo);
}

void Films::add(store::JobId job, const Shot& shot) {
    films_[job].error = shot.failure;
    if (!shot.jpeg) {
        return;
    }
    const auto append = [path = pathOf(job, kPictures), shot, reserve = reserveBytes_] {
        try {
            appendPicture(path, *shot.jpeg, reserve);
            return std::string();
        } catch (const std::exception& error) {
            return std::string(error.what());
        }
    };
    writer_.run<std::string>(append, [this, job](const Outcome<std::string>& failure) {
        if (films_.contains(job)) {
            films_[job].error = failure.get();
        }
    });
}

void Films::render(store::JobId job) {
    if (!films_.contains(job) || films_[job].state != Film::State::Recording) {
        return;
    }
    films_[job].state = Film::State::Rendering;
    // Through the writer, so that the last picture is in the file.
    writer_.run<bool>([path = pathOf(job, kPictures)] { return fs::exists(path); },
                      [this, job](const Outcome<bool>& hasPictures) {
                          if (hasPictures.get()) {
                              startRendering(job);
                          } else if (films_.contains(job)) {
                              films_[job].state = Film::State::Failed;
                          }
                      });
}

void Films::remove(store::JobId job) {
    films_.erase(job);
    std::error_code ignored;
    fs::remove(pathOf(job, kPictures), ignored);
    fs::remove(pathOf(job, kVideo), ignored);
}

fs::path Films::pathOf(store::JobId job, const char* extension) const {
    return data_.timelapses() / (std::to_string(job) + extension);
}

void Films::startRendering(store::JobId job) {
    const auto make = [pictures = pathOf(job, kPictures), video = pathOf(job, kVideo),
                       scratch = data_.incoming(), reserve = reserveBytes_,
                       stop = stop_.get_token()]() -> Film {
        try {
            requireRoom(scratch, reserve);
            makeVideo(pictures, video, scratch, stop);
            return {Film::State::Done};
        } catch (const std::exception& error) {
            return {Film::State::Failed, error.what()};
        }
    };
    renderer_.run<Film>(make, [this, job](const Outcome<Film>& made) {
        if (!films_.contains(job)) {
            remove(job);
            return;
        }
        const Film& film = films_[job] = made.get();
        if (film.state == Film::State::Failed) {
            log::warn(fmt::format("Job {} gets no timelapse: {}", job, film.error));
        }
    });
}

}  // namespace spinneret::camera
