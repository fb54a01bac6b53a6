#include "server/features/cameras/source.h"

#include <atomic>

#include "server/features/cameras/frame_splitter.h"

namespace spinneret::cameras {
namespace {

constexpr std::chrono::milliseconds kSnapshotInterval{500};
constexpr std::chrono::seconds kLongestWithoutPicture{15};

/// What a transfer's thread and the loop both see of it.
struct Intake {
    std::atomic<bool> hadPicture = false;
    /// A camera that is faster than the loop loses pictures, and does not pile them up.
    std::atomic<bool> posted = false;
    Time pictureAt = Clock::now();
};

}  // namespace

Source::Source(EventLoop& loop, http::Transfers& transfers, std::string url)
    : loop_(loop),
      transfers_(transfers),
      url_(std::move(url)),
      again_(loop, [this] { connect(); }) {}

void Source::watch(Watcher watcher) {
    watchers_.push_back(std::move(watcher));
    again_.fireBy(connectedAt_ + kSnapshotInterval);
}

void Source::fail(const std::string& cause) {
    show({nullptr, "The camera gives no picture. " + cause});
}

void Source::connect() {
    if (transfer_ || watchers_.empty()) {
        return;
    }
    connectedAt_ = Clock::now();
    receiver_ = std::make_shared<Source*>(this);
    const auto intake = std::make_shared<Intake>();
    const auto onFrame = [&loop = loop_, intake,
                          receiver = std::weak_ptr(receiver_)](std::string jpeg) {
        intake->hadPicture = true;
        intake->pictureAt = Clock::now();
        if (intake->posted.exchange(true)) {
            return;
        }
        loop.post([intake, receiver, jpeg = std::make_shared<const std::string>(std::move(jpeg))] {
            intake->posted = false;
            if (const auto source = receiver.lock()) {
                (*source)->show({jpeg, ""});
            }
        });
    };
    const auto read =
        [intake, splitter = std::make_shared<FrameSplitter>(onFrame)](std::string_view bytes) {
            splitter->write(bytes);
            if (Clock::now() - intake->pictureAt > kLongestWithoutPicture) {
                throw std::runtime_error("It sends something, but no JPEG pictures.");
            }
        };
    transfer_ = transfers_.start({url_}, read, [this, intake](const http::Ending& ending) {
        handleEnd(ending, intake->hadPicture);
    });
}

void Source::show(const Frame& frame) {
    // A watcher may add another.
    for (Watcher& watcher : std::exchange(watchers_, {})) {
        if (watcher(frame) && frame.jpeg) {
            watchers_.push_back(std::move(watcher));
        }
    }
    if (watchers_.empty()) {
        transfer_.reset();
        receiver_.reset();
    }
}

void Source::handleEnd(const http::Ending& ending, bool hadPicture) {
    transfer_.reset();
    if (hadPicture) {
        again_.fireBy(connectedAt_ + kSnapshotInterval);
    } else {
        fail(ending.failure.empty() ? "Its answer is neither MJPEG nor a JPEG." : ending.failure);
    }
}

}  // namespace spinneret::cameras
