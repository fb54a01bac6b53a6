#include "server/features/mqtt/mqtt.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/error.h"
#include "server/features/mqtt/home_assistant.h"
#include "server/http/target.h"

namespace spinneret::mqtt {
namespace {

constexpr std::chrono::seconds kStateInterval{1};

std::optional<Broker> brokerOf(const MqttSettings& settings) {
    const std::string& prefix = settings.prefix;
    if (prefix.find_first_of("+#") != std::string::npos || prefix.starts_with('$') ||
        prefix.ends_with('/')) {
        throw InputError("prefix must not hold + or #, start with $, or end with /.");
    }
    if (settings.url.empty()) {
        return std::nullopt;
    }
    const http::Remote remote = http::readRemote(settings.url, "mqtt");
    if (remote.hasLogin) {
        throw InputError("Give the broker's user and password as username and password.");
    }
    return Broker{remote.host,       remote.port.value_or(remote.tls ? 8883 : 1883),
                  remote.tls,        settings.username,
                  settings.password, prefix + "/status"};
}

}  // namespace

Mqtt::Mqtt(EventLoop& loop, store::Database& database, fleet::Fleet& fleet)
    : database_(database), fleet_(fleet), ticker_(loop, [this] { publishStates(); }) {
    adopt(loadMqttSettings(database));
    fleet.events().subscribe([this](const fleet::Change& change) { note(change); });
    notifications::listenToEvents(fleet, [this](const notifications::Event& event) {
        if (!settings_.url.empty()) {
            link_.send(fmt::format("{}/events/{}", settings_.prefix,
                                   notifications::kEventNames(event.kind)),
                       event.body);
        }
    });
}

void Mqtt::configure(const MqttSettings& settings) {
    brokerOf(settings);
    saveMqttSettings(database_, settings);
    adopt(settings);
}

void Mqtt::adopt(const MqttSettings& settings) {
    settings_ = settings;
    link_.connectTo(brokerOf(settings));
    for (const auto& [id, printer] : fleet_.printers().all()) {
        republish(id);
    }
}

void Mqtt::note(const fleet::Change& change) {
    using Kind = fleet::Change::Kind;
    if (settings_.url.empty() || change.kind == Kind::JobRemoved) {
        return;
    }
    if (change.kind == Kind::Printer || change.kind == Kind::PrinterRemoved) {
        republish(change.id);
        return;
    }
    outdated_.insert(change.kind == Kind::Job
                         ? fleet_.jobs().findUnfinished(change.id)->record.printer.value_or(0)
                         : change.id);
    ticker_.fireBy(Clock::now() + kStateInterval);
}

void Mqtt::publishStates() {
    for (const auto& [id, printer] : fleet_.printers().all()) {
        if (outdated_.contains(id) && !settings_.url.empty()) {
            link_.retain(stateTopic(id), dumpJson(notifications::describePrinter(fleet_, printer)));
        }
    }
    outdated_.clear();
}

void Mqtt::republish(PrinterId id) {
    std::map<std::string, std::string> messages;
    if (fleet_.printers().all().contains(id) && !settings_.url.empty()) {
        const fleet::Printer& printer = fleet_.printers().get(id);
        if (settings_.discovery) {
            messages =
                describeForHomeAssistant(printer, stateTopic(id), settings_.prefix + "/status");
        }
        messages[stateTopic(id)] = dumpJson(notifications::describePrinter(fleet_, printer));
    }
    for (const std::string& topic : std::exchange(topics_[id], {})) {
        messages.try_emplace(topic);
    }
    for (const auto& [topic, payload] : messages) {
        link_.retain(topic, payload);
        if (!payload.empty()) {
            topics_[id].insert(topic);
        }
    }
}

std::string Mqtt::stateTopic(PrinterId id) const {
    return fmt::format("{}/printers/{}", settings_.prefix, id);
}

}  // namespace spinneret::mqtt
