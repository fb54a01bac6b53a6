#include "server/features/notifications/routes.h"

#include <fmt/format.h>
#include "core/text/strings.h"
#include "server/http/target.h"

namespace spinneret::notifications {
namespace {

using namespace schema;

Type eventList() {
    Type type = listOf(choice({kEventNames.names.begin(), kEventNames.names.end()}));
    type.read = [](const Params& params, const std::string& name, const Json&) {
        const std::string written = text::toLower(params.list(name));
        const std::vector<std::string_view> events = text::split(written, ", ");
        for (const std::string_view event : events) {
            if (!kEventNames.find(event)) {
                throw InputError(fmt::format("There is no event {}. There are {}.",
                                             text::quote(event),
                                             fmt::join(kEventNames.names, ", ")));
            }
        }
        return Json(events);
    };
    return type;
}

using Status = Webhooks::Status;

// clang-format off
const FieldTable<Webhook> kWebhook(nullptr, {
    {"id", &Webhook::id, integer(), "", kShown},
    {"url", &Webhook::url, clearedByNull(line()), "http or https", kShown | kSettable | kRequired},
    {"events", &Webhook::events, eventList(), "By default done, failed, paused and alarm", kShown | kSettable},
    {"secret", &Webhook::secret, nullable(line()), "What its calls are signed with, in X-Spinneret-Signature. Null for none", kSettable},
});

const View<Status> kDeliveries(nullptr, {
    {"hasSecret", [](const Status& status) { return !status.webhook.secret.empty(); }, boolean()},
    {"pending", &Status::pending, integer(), "Calls that its receiver has not taken yet"},
    {"error", &Status::error, nullable(string()), "Why the last call failed"},
});
// clang-format on

Json viewWebhook(const Status& status) {
    Json view = kWebhook.view(status.webhook);
    view.update(kDeliveries.view(status));
    return view;
}

Json changeAndSave(Webhooks& webhooks, const Call& call, const Webhook& before) {
    const Webhook webhook = kWebhook.change(before, call.params);
    http::readRemote(webhook.url, "http");
    return viewWebhook(webhooks.get(webhooks.save(webhook)));
}

Json listWebhooks(Webhooks& webhooks, Call&) {
    Json views = Json::array();
    std::ranges::transform(webhooks.list(), std::back_inserter(views), viewWebhook);
    return views;
}

Json createWebhook(Webhooks& webhooks, Call& call) {
    return changeAndSave(webhooks, call, {.events = {"done", "failed", "paused", "alarm"}});
}

Json updateWebhook(Webhooks& webhooks, Call& call) {
    return changeAndSave(webhooks, call, webhooks.get(call.id()).webhook);
}

void removeWebhook(Webhooks& webhooks, Call& call) {
    webhooks.remove(call.id());
}

Task<> testWebhook(Webhooks& webhooks, Call& call) {
    const http::Ending ending = co_await webhooks.test(call.id());
    if (!ending.failure.empty()) {
        throw Problem(HttpStatus::BadGateway, "The webhook failed. " + ending.failure);
    }
}

}  // namespace

void addRoutes(Routes& routes, Webhooks& webhooks) {
    const Type webhook = named("Webhook", object(kWebhook.fields() + kDeliveries.fields()));

    routes
        .add("GET", "/webhooks", "webhooks.list", Role::Admin,
             "The webhooks, without their secrets")
        .answers(listOf(webhook))
        .handledBy(listWebhooks, webhooks);
    routes.add("POST", "/webhooks", "webhooks.create", Role::Admin, "Add a webhook")
        .takesOnly(kWebhook.requestFields() + Fields{{"id", integer(), "It is ignored"}})
        .creates(webhook)
        .handledBy(createWebhook, webhooks);
    routes
        .add("PATCH", "/webhooks/{id}", "webhooks.update", Role::Admin,
             "Change some of a webhook's settings")
        .takesOnly(noneRequired(kWebhook.requestFields()))
        .answers(webhook)
        .handledBy(updateWebhook, webhooks);
    routes
        .add("DELETE", "/webhooks/{id}", "webhooks.delete", Role::Admin,
             "Remove a webhook and its pending calls")
        .handledBy(removeWebhook, webhooks);
    routes
        .add("POST", "/webhooks/{id}/test", "webhooks.test", Role::Admin,
             "Call a webhook once with the event test, and wait for its answer")
        .handledBy(testWebhook, webhooks);
}

}  // namespace spinneret::notifications
