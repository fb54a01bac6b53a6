#pragma once

#include <functional>
#include <string>

#include "server/fleet/fleet.h"
#include "server/model/json.h"

/// What webhooks and MQTT tell the world. Its shapes are a promise, like the API's.
namespace spinneret::notifications {

enum class EventKind { Started, Paused, Resumed, Interrupted, Done, Cancelled, Failed, Alarm };
inline constexpr EnumNames<EventKind, 8> kEventNames{
    {"started", "paused", "resumed", "interrupted", "done", "cancelled", "failed", "alarm"}};

struct Event {
    EventKind kind;
    /// JSON text.
    std::string body;
};

/// `listener` must stay callable for as long as the loop runs. What it throws is logged.
void listenToEvents(fleet::Fleet& fleet, std::function<void(const Event&)> listener);

/// A printer with its job, as MQTT shows it.
Json describePrinter(fleet::Fleet& fleet, const fleet::Printer& printer);

}  // namespace spinneret::notifications
