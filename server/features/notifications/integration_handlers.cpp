#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/text/strings.h"
#include "server/api/handlers.h"
#include "server/features/mqtt/mqtt.h"
#include "server/features/notifications/webhooks.h"
#include "server/http/target.h"
#include "server/model/analysis_view.h"

namespace spinneret::api {
namespace {

Json viewWebhook(const integrations::Webhooks::Status& status) {
    return {{"id", status.webhook.id},         {"url", status.webhook.url},
            {"events", status.webhook.events}, {"hasSecret", !status.webhook.secret.empty()},
            {"pending", status.pending},       {"error", orNull(status.error)}};
}

std::set<std::string> readEvents(const Params& params) {
    std::set<std::string> events;
    const std::string written = text::toLower(params.list("events"));
    for (const std::string_view event : text::split(written, ", ")) {
        if (!integrations::kEventNames.find(event)) {
            throw InputError(fmt::format("There is no event {}. There are {}.", text::quote(event),
                                         fmt::join(integrations::kEventNames.names, ", ")));
        }
        events.emplace(event);
    }
    return events;
}

Result saveWebhook(Services& services, const Params& params, store::Webhook webhook,
                   HttpStatus status) {
    params.refuseOthersThan({"id", "url", "events", "secret"});
    webhook.url = params.textOr("url", webhook.url);
    http::readRemote(webhook.url, "http");
    webhook.secret = params.textOr("secret", webhook.secret);
    if (params.has("events")) {
        webhook.events = readEvents(params);
    }
    return {dumpJson(viewWebhook(services.webhooks.get(services.webhooks.save(webhook)))), status};
}

}  // namespace

Result listWebhooks(Services& services, Call&) {
    Json webhooks = Json::array();
    for (const auto& status : services.webhooks.list()) {
        webhooks.push_back(viewWebhook(status));
    }
    return {dumpJson(webhooks)};
}

Result createWebhook(Services& services, Call& call) {
    return saveWebhook(services, call.params, {.events = {"done", "failed", "paused", "alarm"}},
                       HttpStatus::Created);
}

Result updateWebhook(Services& services, Call& call) {
    return saveWebhook(services, call.params, services.webhooks.get(call.params.id()).webhook,
                       HttpStatus::Ok);
}

Result deleteWebhook(Services& services, Call& call) {
    services.webhooks.remove(call.params.id());
    return {};
}

void testWebhook(Services& services, Call& call, const Reply& reply) {
    services.webhooks.test(call.params.id(), [reply](const http::Ending& ending) {
        reply([&] {
            if (!ending.failure.empty()) {
                throw Problem(HttpStatus::BadGateway, "The webhook failed. " + ending.failure);
            }
            return Result{};
        });
    });
}

Result getMqtt(Services& services, Call&) {
    const store::MqttSettings& settings = services.mqtt.settings();
    const auto status = services.mqtt.status();
    return {dumpJson({{"url", orNull(settings.url)},
                      {"username", orNull(settings.username)},
                      {"hasPassword", !settings.password.empty()},
                      {"prefix", settings.prefix},
                      {"discovery", settings.discovery},
                      {"connected", status.connected},
                      {"error", orNull(status.error)}})};
}

Result updateMqtt(Services& services, Call& call) {
    const Params& params = call.params;
    params.refuseOthersThan({"url", "username", "password", "prefix", "discovery"});
    store::MqttSettings settings = services.mqtt.settings();
    settings.url = params.textOr("url", settings.url);
    settings.username = params.textOr("username", settings.username);
    settings.password = params.textOr("password", settings.password);
    settings.prefix = params.has("prefix") ? params.label("prefix") : settings.prefix;
    settings.discovery = params.flagOr("discovery", settings.discovery);
    services.mqtt.configure(settings);
    return getMqtt(services, call);
}

}  // namespace spinneret::api
