#include "server/features/mqtt/routes.h"

namespace spinneret::mqtt {
namespace {

using namespace schema;

// clang-format off
const FieldTable<MqttSettings> kSettings(nullptr, {
    {"url", &MqttSettings::url, nullable(line()), "mqtt://host[:port] or mqtts://host[:port]. Null turns MQTT off"},
    {"username", &MqttSettings::username, nullable(line())},
    {"password", &MqttSettings::password, nullable(line()), "", kSettable},
    {"prefix", &MqttSettings::prefix, label(), "The start of its topics"},
    {"discovery", &MqttSettings::discovery, boolean(), "Announce the printers to Home Assistant"},
});

const View<Mqtt> kConnection(nullptr, {
    {"hasPassword", [](const Mqtt& mqtt) { return !mqtt.settings().password.empty(); }, boolean()},
    {"connected", [](const Mqtt& mqtt) { return mqtt.status().connected; }, boolean()},
    {"error", [](const Mqtt& mqtt) { return mqtt.status().error; }, nullable(string()), "Why it is not connected"},
});
// clang-format on

Json getMqtt(Mqtt& mqtt, Call&) {
    Json view = kSettings.view(mqtt.settings());
    view.update(kConnection.view(mqtt));
    return view;
}

Json updateMqtt(Mqtt& mqtt, Call& call) {
    mqtt.configure(kSettings.change(mqtt.settings(), call.params));
    return getMqtt(mqtt, call);
}

}  // namespace

void addRoutes(Routes& routes, Mqtt& mqtt) {
    const Type shown = named("Mqtt", object(kSettings.fields() + kConnection.fields()));

    routes
        .add("GET", "/mqtt", "mqtt.get", Role::Admin,
             "The MQTT settings, without the password, and the state of the connection")
        .answers(shown)
        .handledBy(getMqtt, mqtt);
    routes.add("PATCH", "/mqtt", "mqtt.update", Role::Admin, "Change some of the MQTT settings")
        .takesOnly(kSettings.requestFields())
        .answers(shown)
        .handledBy(updateMqtt, mqtt);
}

}  // namespace spinneret::mqtt
