#include "serial/link/connection.h"

#include <fmt/core.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <random>

#include "serial/transport/device.h"
#include "serial/transport/tcp.h"

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

constexpr Duration kRetryInterval = 500ms;
/// Every moment counts for a print that stands still.
constexpr Duration kRetryIntervalInJob = 100ms;
constexpr Duration kOpeningPoll = 2ms;
constexpr Duration kLongestWait = 2s;
/// Enough for a board that the open has reset to leave its boot loader.
constexpr Duration kTimePerBaud = 3s;
constexpr std::array kUsualBauds{115'200, 250'000, 230'400, 500'000, 1'000'000,
                                 57'600,  38'400,  19'200,  9600};

}  // namespace

Connection::Connection(EventLoop& loop, LinkSettings settings,
                       std::function<void(const Event&)> onEvent)
    : loop_(loop),
      settings_(std::move(settings)),
      onEvent_(std::move(onEvent)),
      driver_(settings_.session, std::random_device{}(), settings_.journal),
      timer_(loop, [this] { advance(); }) {}

void Connection::connect(Callback then) {
    const bool stuck = stream_ && troubled_ && !driver_.hasJob();
    wanted_ = true;
    closing_ = false;
    if (!driver_.hasJob()) {
        // A person may have put another board on this port.
        usb_.reset();
    }
    if (stuck) {
        close("");
    }
    if (isClosed()) {
        open(stuck);
    }
    if (then) {
        afterOpening_.push_back(std::move(then));
    }
    advance();
}

void Connection::detectBaud(Callback then) {
    bauds_.assign(kUsualBauds.rbegin(), kUsualBauds.rend());
    std::erase(bauds_, settings_.baud);
    bauds_.insert(bauds_.begin(), settings_.baud);
    nextBaudAt_ = Clock::now() + kTimePerBaud;
    troubled_ = false;
    connect(std::move(then));
}

void Connection::disconnect(Callback then) {
    wanted_ = false;
    retryAt_ = kNever;
    nextBaudAt_ = kNever;
    closing_ = true;
    drive(
        [](Driver& driver, Time now) {
            if (driver.hasJob()) {
                driver.cancel(now);
            } else if (driver.state() != PrinterState::Offline && !driver.worksByItself()) {
                driver.coolDown(now);
            }
        },
        std::move(then));
}

void Connection::leave(const Callback& then) {
    wanted_ = false;
    retryAt_ = kNever;
    nextBaudAt_ = kNever;
    const auto closeNow = [this, then] {
        closeWithHeatersOff();
        then();
    };
    if (driver_.hasJob()) {
        closeNow();
    } else {
        drive(&Driver::prepareToLeave, closeNow);
    }
}

void Connection::drive(const std::function<void(Driver&, Time)>& action, Callback then) {
    const Time now = Clock::now();
    action(driver_, now);
    if (then) {
        waiters_.push_back({now + kLongestWait, std::move(then)});
    }
    advance();
}

Connection::OpenedPort Connection::openPort(const PortAddress& address, int baud,
                                            const std::optional<FoundPort>& usb, bool resetBoard) {
    if (address.kind == PortAddress::Kind::Tcp) {
        return {openTcp(address)};
    }
    const auto again = usb ? findAgain(*usb, discoverPorts()) : std::nullopt;
    if (usb && !again) {
        throw PortError(
            fmt::format("The USB device that was {} does not exist now. Plug it in where it was. "
                        "To use another "
                        "one, connect.",
                        address.name));
    }
    const std::string& path = again ? again->device : address.name;
    OpenedPort opened{openDevice(path, baud), again ? again : identifyPort(path)};
    if (resetBoard) {
        pulseReset(opened.descriptor);
    }
    return opened;
}

void Connection::open(bool resetBoard) {
    retryAt_ = kNever;
    if (settings_.address.kind != PortAddress::Kind::Virtual) {
        opening_ = std::async(std::launch::async, openPort, settings_.address, settings_.baud, usb_,
                              resetBoard);
        return;
    }
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        close(fmt::format("The virtual printer cannot start: {}.", describeErrno()));
        return;
    }
    sim::Options options;
    options.speed = settings_.address.speed;
    options.build.mesh = true;
    simulator_ = std::make_unique<sim::LiveSimulator>(loop_, options);
    simulator_->plugIn(FileDescriptor(ends[0]));
    attach(FileDescriptor(ends[1]));
}

void Connection::finishOpening() {
    try {
        OpenedPort port = opening_.get();
        usb_ = std::move(port.usb);
        if (wanted_) {
            attach(std::move(port.descriptor));
        }
    } catch (const std::exception& error) {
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
    const Duration interval = driver_.hasJob() ? kRetryIntervalInJob : kRetryInterval;
    retryAt_ = wanted_ ? Clock::now() + interval : kNever;
}

void Connection::closeWithHeatersOff() {
    closing_ = false;
    driver_.sendHeatersOffUnchecked();
    flush();
    close("");
}

void Connection::advance() {
    const Time now = Clock::now();
    searchBaud(now);
    if (now >= retryAt_) {
        open(false);
    }
    if (isOpening() && opening_.wait_for(0s) == std::future_status::ready) {
        finishOpening();
    }
    driver_.advance(now);
    flush();
    // However long the printer takes, the port stays open until its heaters are off.
    if (closing_ && driver_.settled()) {
        closeWithHeatersOff();
        driver_.advance(now);
    }
    for (const Event& event : std::exchange(driver_.events(), {})) {
        if (const auto* status = std::get_if<Status>(&event)) {
            troubled_ = status->state != PrinterState::Offline && !status->problem.empty();
        }
        onEvent_(event);
    }
    timer_.fireBy(std::min(
        {driver_.deadline(), retryAt_, nextBaudAt_, isOpening() ? now + kOpeningPoll : kNever}));
    releaseWaiters(now);
}

void Connection::flush() {
    if (stream_ && !driver_.output().empty()) {
        stream_->write(driver_.output());
    }
    driver_.output().clear();
}

void Connection::searchBaud(Time now) {
    if (nextBaudAt_ == kNever) {
        return;
    }
    if (driver_.state() != PrinterState::Offline && driver_.state() != PrinterState::Connecting) {
        nextBaudAt_ = kNever;
        onEvent_(BaudFound{settings_.baud});
    } else if (now >= nextBaudAt_ && !stream_) {
        // No rate can be tried on a port that is not there yet.
        nextBaudAt_ = now + kTimePerBaud;
    } else if (now >= nextBaudAt_) {
        settings_.baud = bauds_.back();
        bauds_.pop_back();
        nextBaudAt_ = bauds_.empty() ? kNever : now + kTimePerBaud;
        close("");
        open(false);
    }
}

void Connection::releaseWaiters(Time now) {
    std::vector<Callback> due =
        isOpening() ? std::vector<Callback>() : std::exchange(afterOpening_, {});
    while (!waiters_.empty() && (driver_.settled() || now >= waiters_.front().deadline)) {
        due.push_back(std::move(waiters_.front().then));
        waiters_.erase(waiters_.begin());
    }
    if (isClosed()) {
        std::ranges::move(std::exchange(afterClosing_, {}), std::back_inserter(due));
    }
    if (!waiters_.empty()) {
        timer_.fireBy(waiters_.front().deadline);
    }
    // Posted, so that a callback may destroy this connection.
    for (Callback& callback : due) {
        loop_.post(std::move(callback));
    }
}

}  // namespace spinneret::serial
