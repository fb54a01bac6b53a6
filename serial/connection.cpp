#include "serial/connection.h"

#include <fmt/core.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <random>

#include "serial/port/device.h"
#include "serial/port/tcp.h"

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

constexpr Duration kRetryInterval = 500ms;
constexpr Duration kOpeningPoll = 5ms;
constexpr Duration kLongestWait = 2s;

FileDescriptor openPort(const ConnectionSettings& settings, bool resetBoard) {
    if (settings.address.kind == PortAddress::Kind::Tcp) {
        return openTcp(settings.address);
    }
    FileDescriptor device = openDevice(settings.address.name, settings.baud);
    if (resetBoard) {
        pulseReset(device);
    }
    return device;
}

}  // namespace

Connection::Connection(EventLoop& loop, ConnectionSettings settings,
                       std::function<void(const Event&)> onEvent)
    : loop_(loop),
      settings_(std::move(settings)),
      onEvent_(std::move(onEvent)),
      driver_(settings_.machine, std::random_device{}()),
      alarm_(loop, [this] { advance(); }) {}

void Connection::connect(Callback then) {
    const bool halted = driver_.state() == PrinterState::Error;
    wanted_ = true;
    closing_ = false;
    if (halted) {
        close("");
    }
    if (isClosed()) {
        open(halted);
    }
    if (then) {
        afterOpening_.push_back(std::move(then));
    }
    advance();
}

void Connection::disconnect(Callback then) {
    wanted_ = false;
    retryAt_ = kNever;
    closing_ = true;
    drive(
        [](Driver& driver, Time now) {
            if (driver.state() != PrinterState::Offline) {
                driver.stopJob(JobOutcome::Interrupted, "Spinneret was stopped.", now);
            }
        },
        std::move(then));
}

void Connection::drive(const std::function<void(Driver&, Time)>& action, Callback then) {
    const Time now = Clock::now();
    action(driver_, now);
    if (then) {
        waiters_.push_back({now + kLongestWait, std::move(then)});
    }
    advance();
}

void Connection::open(bool resetBoard) {
    retryAt_ = kNever;
    if (settings_.address.kind != PortAddress::Kind::Virtual) {
        opening_ = std::async(std::launch::async, openPort, settings_, resetBoard);
        return;
    }
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        close(fmt::format("The virtual printer cannot start: {}.", describeErrno()));
        return;
    }
    sim::Options options;
    options.speed = settings_.address.speed;
    simulator_ = std::make_unique<sim::LiveSimulator>(loop_, options);
    simulator_->plugIn(FileDescriptor(ends[0]));
    attach(FileDescriptor(ends[1]));
}

void Connection::finishOpening() {
    try {
        FileDescriptor port = opening_.get();
        if (wanted_) {
            attach(std::move(port));
        }
    } catch (const PortError& error) {
        close(wanted_ ? error.what() : "");
    }
}

void Connection::attach(FileDescriptor port) {
    const auto onBytes = [this](std::string_view bytes) {
        driver_.receive(bytes, Clock::now());
        advance();
    };
    const auto onClosed = [this](const std::string& cause) {
        close(fmt::format("The port {} was lost ({}). Check the cable.", settings_.address.name,
                          cause));
        advance();
    };
    stream_ = std::make_unique<Stream>(loop_, std::move(port), onBytes, onClosed);
    driver_.portOpened(Clock::now());
}

void Connection::close(const std::string& problem) {
    // At once: a dead handle that is held open makes the device come back under another name.
    stream_.reset();
    simulator_.reset();
    driver_.portClosed(problem);
    retryAt_ = wanted_ ? Clock::now() + kRetryInterval : kNever;
}

void Connection::advance() {
    const Time now = Clock::now();
    if (now >= retryAt_) {
        open(false);
    }
    if (isOpening() && opening_.wait_for(0s) == std::future_status::ready) {
        finishOpening();
    }
    driver_.advance(now);
    if (stream_ && !driver_.output().empty()) {
        stream_->write(driver_.output());
        driver_.output().clear();
    }
    // However long the printer takes, the port stays open until its heaters are off.
    if (closing_ && driver_.settled()) {
        closing_ = false;
        close("");
        driver_.advance(now);
    }
    for (const Event& event : std::exchange(driver_.events(), {})) {
        onEvent_(event);
    }
    alarm_.ringBy(
        std::min({driver_.deadline(), retryAt_, isOpening() ? now + kOpeningPoll : kNever}));
    releaseWaiters(now);
}

void Connection::releaseWaiters(Time now) {
    std::vector<Callback> due =
        isOpening() ? std::vector<Callback>() : std::exchange(afterOpening_, {});
    while (!waiters_.empty() && (driver_.settled() || now >= waiters_.front().deadline)) {
        due.push_back(std::move(waiters_.front().then));
        waiters_.erase(waiters_.begin());
    }
    if (!waiters_.empty()) {
        alarm_.ringBy(waiters_.front().deadline);
    }
    // Posted, so that a callback may destroy this connection.
    for (Callback& callback : due) {
        loop_.post(std::move(callback));
    }
}

}  // namespace spinneret::serial
