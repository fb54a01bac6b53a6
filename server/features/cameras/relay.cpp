#include "server/features/cameras/relay.h"

#include <fmt/core.h>

namespace spinneret::cameras {
namespace {

constexpr std::chrono::seconds kAccessTrusted{1};

const std::string& requireImage(const Frame& frame) {
    if (!frame.jpeg) {
        throw Problem(HttpStatus::BadGateway, frame.failure);
    }
    return *frame.jpeg;
}

/// A browser shows a picture once it has seen the boundary after it, so that comes at once.
std::string asPart(const std::string& jpeg) {
    return fmt::format("Content-Type: image/jpeg\r\nContent-Length: {}\r\n\r\n{}\r\n--frame\r\n",
                       jpeg.size(), jpeg);
}

/// Passes pictures on to one client. One that is still busy with the last misses the next.
Source::Watcher relayTo(std::weak_ptr<http::Socket> client, std::function<bool()> mayWatch) {
    return [client = std::move(client), mayWatch = std::move(mayWatch),
            checkedAt = Clock::now()](const Frame& frame) mutable {
        const auto socket = client.lock();
        if (!socket) {
            return false;
        }
        const bool checkDue = Clock::now() - checkedAt > kAccessTrusted;
        checkedAt = checkDue ? Clock::now() : checkedAt;
        if (!frame.jpeg || (checkDue && !mayWatch())) {
            socket->close();
            return false;
        }
        if (!socket->isBehind()) {
            socket->send(asPart(*frame.jpeg));
        }
        return true;
    };
}

/// With `staysOn`, the connection to the camera is kept for one frame more.
Task<Frame> nextFrame(Source& source, bool staysOn) {
    const Promise<Frame> next;
    source.watch([next, staysOn, isAnswered = false](const Frame& frame) mutable {
        if (std::exchange(isAnswered, true)) {
            return false;
        }
        next.resolve(frame);
        return staysOn;
    });
    return next.task();
}

}  // namespace

Task<Download> relaySnapshot(Cameras& cameras, PrinterId printer) {
    const Frame frame = co_await nextFrame(cameras.of(printer), false);
    co_return downloadOfBytes(requireImage(frame), "image/jpeg");
}

Task<Result> relayStream(Cameras& cameras, PrinterId printer, std::function<bool()> mayWatch) {
    // The answer waits for a first frame, so that its status can say if there is none.
    const Frame frame = co_await nextFrame(cameras.of(printer), true);
    const auto feed = [&cameras, printer, mayWatch,
                       first = requireImage(frame)](const std::weak_ptr<http::Socket>& client) {
        client.lock()->send("--frame\r\n" + asPart(first));
        try {
            cameras.of(printer).watch(relayTo(client, mayWatch));
        } catch (const Problem&) {
            client.lock()->close();
        }
        return nullptr;
    };
    Result result;
    result.feed = Feed{"multipart/x-mixed-replace; boundary=frame", feed};
    co_return result;
}

}  // namespace spinneret::cameras
