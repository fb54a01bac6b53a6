#include "server/features/mqtt/broker_link.h"

#include <mosquitto.h>

#include <memory>

#include "core/runtime/file_descriptor.h"
#include "core/runtime/log.h"
#include "core/runtime/shared_library.h"

namespace spinneret::mqtt {
namespace {

constexpr int kKeepAliveSeconds = 30;
constexpr int kTurnMilliseconds = 100;
constexpr int kAtLeastOnce = 1;
constexpr std::size_t kMostMessages = 1000;
constexpr std::chrono::seconds kReconnectPause{2};
constexpr std::chrono::seconds kHandshakeTimeLimit{10};

struct Mosquitto {
    SharedLibrary library{"libmosquitto.so.1", "libmosquitto1"};
    int initialized = SPINNERET_FIND(library, mosquitto_lib_init)();
    SPINNERET_IMPORT(create, mosquitto_new);
    SPINNERET_IMPORT(destroy, mosquitto_destroy);
    SPINNERET_IMPORT(setLogin, mosquitto_username_pw_set);
    SPINNERET_IMPORT(setWill, mosquitto_will_set);
    SPINNERET_IMPORT(setOption, mosquitto_int_option);
    SPINNERET_IMPORT(onConnect, mosquitto_connect_callback_set);
    SPINNERET_IMPORT(onPublish, mosquitto_publish_callback_set);
    SPINNERET_IMPORT(connect, mosquitto_connect_async);
    SPINNERET_IMPORT(turn, mosquitto_loop);
    SPINNERET_IMPORT(publish, mosquitto_publish);
    SPINNERET_IMPORT(explain, mosquitto_strerror);
    SPINNERET_IMPORT(explainRefusal, mosquitto_connack_string);
};

const Mosquitto& mqtt() {
    static const Mosquitto loaded;
    return loaded;
}

}  // namespace

/// One connection. It throws when that has ended.
class BrokerLink::Session {
public:
    explicit Session(const Broker& broker) {
        constexpr std::string_view kOffline = "offline";
        if (!broker.username.empty()) {
            check(mqtt().setLogin(client_.get(), broker.username.c_str(), broker.password.c_str()));
        }
        if (broker.tls) {
            check(mqtt().setOption(client_.get(), MOSQ_OPT_TLS_USE_OS_CERTS, 1));
        }
        check(mqtt().setWill(client_.get(), broker.statusTopic.c_str(), kOffline.size(),
                             kOffline.data(), kAtLeastOnce, true));
        mqtt().onConnect(client_.get(), [](mosquitto*, void* self, int verdict) {
            static_cast<Session*>(self)->verdict_ = verdict;
        });
        mqtt().onPublish(client_.get(), [](mosquitto*, void* self, int) {
            --static_cast<Session*>(self)->unconfirmed_;
        });
        check(mqtt().connect(client_.get(), broker.host.c_str(), broker.port, kKeepAliveSeconds));
    }

    void turn() {
        const int result = mqtt().turn(client_.get(), kTurnMilliseconds, 1);
        if (verdict_.value_or(0) != 0) {
            throw std::runtime_error(mqtt().explainRefusal(*verdict_));
        }
        check(result);
        if (!verdict_ && std::chrono::steady_clock::now() - openedAt_ > kHandshakeTimeLimit) {
            throw std::runtime_error("The broker does not answer.");
        }
    }

    bool isAccepted() const {
        return verdict_ == 0;
    }

    /// Whether the broker has confirmed all that it was sent.
    bool isSettled() const {
        return isAccepted() && unconfirmed_ == 0;
    }

    void publish(const std::string& topic, const std::string& payload, bool retain) {
        ++unconfirmed_;
        check(mqtt().publish(client_.get(), nullptr, topic.c_str(),
                             static_cast<int>(payload.size()), payload.data(), kAtLeastOnce,
                             retain));
    }

private:
    static void check(int result) {
        if (result != MOSQ_ERR_SUCCESS) {
            throw std::runtime_error(result == MOSQ_ERR_ERRNO ? describeErrno() + "."
                                                              : mqtt().explain(result));
        }
    }

    std::unique_ptr<mosquitto, void (*)(mosquitto*)> client_{mqtt().create(nullptr, true, this),
                                                             mqtt().destroy};
    std::chrono::steady_clock::time_point openedAt_ = std::chrono::steady_clock::now();
    std::optional<int> verdict_;
    int unconfirmed_ = 0;
};

void BrokerLink::connectTo(std::optional<Broker> broker) {
    const std::scoped_lock lock(mutex_);
    if (broker == broker_) {
        return;
    }
    broker_ = std::move(broker);
    standing_ = {};
    changed_.notify_all();
    if (!thread_.joinable()) {
        thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
    }
}

void BrokerLink::retain(const std::string& topic, const std::string& payload) {
    const std::scoped_lock lock(mutex_);
    if (std::exchange(retained_[topic], payload) != payload) {
        unsent_.insert(topic);
    }
}

void BrokerLink::send(const std::string& topic, const std::string& payload) {
    const std::scoped_lock lock(mutex_);
    messages_.emplace_back(topic, payload);
    if (messages_.size() > kMostMessages) {
        messages_.pop_front();
    }
}

BrokerLink::Status BrokerLink::status() const {
    const std::scoped_lock lock(mutex_);
    return standing_;
}

void BrokerLink::run(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (changed_.wait(lock, stop, [&] { return broker_.has_value(); }) &&
           !stop.stop_requested()) {
        const Broker broker = *broker_;
        lock.unlock();
        const std::string error = serve(broker, stop);
        lock.lock();
        if (broker_ == broker && !error.empty() &&
            std::exchange(standing_, {false, error}).error != error) {
            log::warn("MQTT: " + error);
        }
        changed_.wait_for(lock, stop, kReconnectPause, [&] { return broker_ != broker; });
    }
}

/// Returns what ended it, which is nothing if another broker is wanted.
std::string BrokerLink::serve(const Broker& broker, const std::stop_token& stop) try {
    Session session(broker);
    bool greeted = false;
    while (!stop.stop_requested()) {
        session.turn();
        const std::scoped_lock lock(mutex_);
        if (session.isAccepted() && !std::exchange(greeted, true)) {
            standing_ = {broker_ == broker, ""};
            for (const auto& [topic, payload] : retained_) {
                unsent_.insert(topic);
            }
            session.publish(broker.statusTopic, "online", true);
        }
        if (broker_ != broker) {
            break;
        }
        // A slow broker gets fewer and newer states, and nothing piles up in the library.
        if (session.isSettled()) {
            flush(session);
        }
    }
    return "";
} catch (const std::exception& error) {
    return error.what();
}

void BrokerLink::flush(Session& session) {
    for (const std::string& topic : std::exchange(unsent_, {})) {
        session.publish(topic, retained_[topic], true);
    }
    std::erase_if(retained_, [](const auto& entry) { return entry.second.empty(); });
    for (; !messages_.empty(); messages_.pop_front()) {
        session.publish(messages_.front().first, messages_.front().second, false);
    }
}

}  // namespace spinneret::mqtt
