#pragma once

#include <memory>
#include <string>

#include "serial/link/values.h"
#include "server/http/messages.h"
#include "server/octoprint/compat_state.h"

namespace spinneret::octoprint {

/// One client of the push socket. It is told nothing of its printer until it has sent `auth`.
class PushSession : public http::SocketListener, public std::enable_shared_from_this<PushSession> {
public:
    enum class Framing { Plain, SockJs, Xhr };

    static constexpr std::chrono::milliseconds kTick{500};
    static constexpr std::size_t kLargestMessage = 16'384;

    /// `name` is the one by which an XHR client sends its messages.
    PushSession(Services& services, CompatState& compat, PrinterId printer, Framing framing,
                std::string name, std::weak_ptr<http::Socket> socket)
        : services_(services),
          compat_(compat),
          printer_(printer),
          framing_(framing),
          name_(std::move(name)),
          socket_(std::move(socket)) {}

    void sendHello();
    void receive(std::string_view message) override;
    void tick();
    void pushEvent(PrinterId printer, const char* type, const Json& payload);

    std::size_t largestMessage() const override {
        return kLargestMessage;
    }

    const std::string& name() const {
        return name_;
    }

private:
    void obey(const Json& message);
    bool isAuthorized();
    Task<> requestState();
    void pushState(const std::vector<serial::TrafficLine>& lines, const serial::LinkHealth& link);
    void push(const char* kind, const Json& content);
    void sendFrame(const std::string& frame);

    Services& services_;
    CompatState& compat_;
    PrinterId printer_;
    Framing framing_;
    std::string name_;
    std::weak_ptr<http::Socket> socket_;
    std::optional<Credentials> credentials_;
    std::uint64_t ticks_ = 0;
    std::uint64_t throttle_ = 1;
    bool wantsState_ = true;
    bool wantsEvents_ = true;
    bool historySent_ = false;
    bool requesting_ = false;
    // The newest that it has been sent.
    std::int64_t lastSample_ = 0;
    std::uint64_t lastLine_ = 0;
};

}  // namespace spinneret::octoprint
