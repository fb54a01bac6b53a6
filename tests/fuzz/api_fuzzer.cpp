// Our routes, OctoPrint's, and both kinds of socket, as an operator uses them. No route of that
// role calls another server or opens a port.
//
// An input is a few requests with form feeds between them: "METHOD TARGET", headers, a blank line
// and the body. The method SOCKET opens a WebSocket, and each line of its body is a message.
#include <cstdlib>
#include <iostream>
#include <span>

#include "core/runtime/files.h"
#include "core/text/strings.h"
#include "serial/link/port_thread.h"
#include "server/app/application.h"
#include "server/features/resin/task.h"
#include "server/http/target.h"
#include "server/pipeline/slicing/child.h"

using namespace spinneret;

namespace {

/// After that many inputs the jobs and files that they have left would slow the search.
constexpr int kInputsPerFarm = 200;
constexpr std::chrono::milliseconds kLongestWait{200};

[[noreturn]] void report(std::string_view failure) {
    std::cerr << failure << '\n';
    std::abort();
}

class WatchedSocket : public http::Socket {
public:
    void send(std::string message) override {
        if (message.find(R"("code":500,)") != std::string::npos) {
            report(message);
        }
    }

    void close() override {}

    bool isBehind() const override {
        return false;
    }
};

http::Request takeHead(std::string_view& text) {
    http::Request request;
    std::string_view line = text::takeUntil(text, '\n');
    request.method = text::takeUntil(line, ' ');
    http::readTarget(line, request);
    while (!(line = text::takeUntil(text, '\n')).empty()) {
        const std::string name = text::toLower(text::takeUntil(line, ':'));
        request.headers[name] = text::trim(line);
    }
    request.contentLength = text.size();
    request.address = "127.0.0.1";
    return request;
}

class Farm {
public:
    Farm()
        : folder_(fs::temp_directory_path()),
          data_(folder_.path() / "data"),
          timer_(loop_, [this] { loop_.stop(); }) {
        data_.claim();
        key_ = accounts::AccountStore(data_.database()).addKey("fuzzer", Role::Operator).secret;
        application_ = std::make_unique<Application>(loop_, data_, config_, links_);
        application_->fleet().addPrinter({.name = "a", .port = "virtual?speed=1000"});
        runFor(kLongestWait);
    }

    void stop() {
        const Task<> stopped = application_->fleet().stop();
        while (!stopped.await_ready()) {
            runFor(std::chrono::milliseconds(1));
        }
    }

    void ask(std::string_view text) {
        try {
            http::Request request = takeHead(text);
            request.headers["x-api-key"] = key_;
            if (request.method == "SOCKET") {
                talk(request, text);
            } else {
                call(request, text);
            }
        } catch (const std::exception& error) {
            if (Problem::from(error).status() == HttpStatus::InternalError) {
                report(error.what());
            }
        }
        runFor({});
    }

private:
    void call(const http::Request& request, std::string_view body) {
        const std::shared_ptr exchange = application_->handler().begin(request);
        exchange->write(body);
        const auto isAnswered = std::make_shared<bool>(false);
        exchange->finish([this, isAnswered](const http::Response& response) {
            if (response.status == HttpStatus::InternalError) {
                report(response.body);
            }
            if (response.feed) {
                streams_.push_back(response.feed(socket_));
            }
            *isAnswered = true;
        });
        const Time end = Clock::now() + kLongestWait;
        while (!*isAnswered && Clock::now() < end) {
            runFor(std::chrono::milliseconds(1));
        }
        if (!*isAnswered) {
            unanswered_.push_back(exchange);
        }
    }

    void talk(const http::Request& request, std::string_view messages) {
        const auto listener = application_->handler().openSocket(request, socket_);
        while (!messages.empty()) {
            listener->receive(text::takeUntil(messages, '\n'));
            runFor({});
        }
    }

    void runFor(Duration time) {
        timer_.fireBy(Clock::now() + time);
        loop_.run();
    }

    TemporaryFolder folder_;
    EventLoop loop_;
    store::DataFolder data_;
    ServerConfig config_;
    Timer timer_;
    std::string key_;
    serial::PortThread links_{loop_};
    std::unique_ptr<Application> application_;
    std::shared_ptr<WatchedSocket> socket_ = std::make_shared<WatchedSocket>();
    std::vector<std::shared_ptr<http::SocketListener>> streams_;
    std::vector<std::shared_ptr<http::Exchange>> unanswered_;
};

}  // namespace

/// The server starts its own program to slice. Meshes and masks have their own fuzzers.
extern "C" int LLVMFuzzerInitialize(const int* count, char*** arguments) {
    for (const char* word : std::span(*arguments, static_cast<std::size_t>(*count))) {
        if (word == slicing::kChildCommand || word == resin::kChildCommand) {
            std::_Exit(EXIT_FAILURE);
        }
    }
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static std::unique_ptr<Farm> farm = std::make_unique<Farm>();
    static int inputs = 0;
    if (++inputs % kInputsPerFarm == 0) {
        farm->stop();
        farm.reset();
        farm = std::make_unique<Farm>();
    }
    std::string_view requests(reinterpret_cast<const char*>(data), size);
    while (!requests.empty()) {
        farm->ask(text::takeUntil(requests, '\f'));
    }
    return 0;
}
