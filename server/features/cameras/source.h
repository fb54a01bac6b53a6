#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "server/http/transfers.h"

namespace spinneret::cameras {

/// A JPEG picture, or why there is none.
struct Frame {
    std::shared_ptr<const std::string> jpeg;
    std::string failure;
};

/// One camera. However many look, it has one connection, and none while nobody does. A URL whose
/// answer ends, as a snapshot's does, is asked again. Use it only on the main loop.
class Source {
public:
    /// Returns whether it wants more. A failure is the last thing that it gets.
    using Watcher = std::function<bool(const Frame&)>;

    Source(EventLoop& loop, http::Transfers& transfers, std::string url);

    const std::string& url() const {
        return url_;
    }

    /// `watcher` gets the pictures that come from now on.
    void watch(Watcher watcher);

    /// Tells all who watch that it is over.
    void fail(const std::string& cause);

private:
    void connect();
    void show(const Frame& frame);
    void handleEnd(const http::Ending& ending, bool hadPicture);

    EventLoop& loop_;
    http::Transfers& transfers_;
    std::string url_;
    std::vector<Watcher> watchers_;
    http::Transfers::Handle transfer_;
    /// Pictures still on their way from an earlier transfer find this gone.
    std::shared_ptr<Source*> receiver_;
    Time connectedAt_;
    Timer again_;
};

}  // namespace spinneret::cameras
