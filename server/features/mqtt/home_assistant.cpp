#include "server/features/mqtt/home_assistant.h"

#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>

#include "server/model/json.h"
#include "server/model/version.h"

namespace spinneret::mqtt {
namespace {

struct Entity {
    const char* component;
    const char* key;
    const char* name;
    /// In Jinja. Home Assistant shows None as unknown.
    const char* value;
    const char* deviceClass = nullptr;
    const char* unit = nullptr;
};

// clang-format off
constexpr auto kEntities = std::to_array<Entity>({
    {"sensor",        "state",         "State",         "value_json.state"},
    {"sensor",        "job",           "Job",           "value_json.job.name if value_json.job else value_json.card.file if value_json.card else None"},
    {"sensor",        "progress",      "Progress",      "((value_json.job or value_json.card).progress * 100) | round(1) if value_json.job or value_json.card else None", nullptr, "%"},
    {"sensor",        "time_left",     "Time left",     "value_json.job.secondsLeft if value_json.job else None", "duration", "s"},
    {"sensor",        "nozzle",        "Nozzle",        "value_json.temperatures.tool0.actual", "temperature", "°C"},
    {"sensor",        "nozzle_target", "Nozzle target", "value_json.temperatures.tool0.target", "temperature", "°C"},
    {"sensor",        "bed",           "Bed",           "value_json.temperatures.bed.actual", "temperature", "°C"},
    {"sensor",        "bed_target",    "Bed target",    "value_json.temperatures.bed.target", "temperature", "°C"},
    {"binary_sensor", "bed_clear",     "Bed clear",     "'ON' if value_json.bedClear else 'OFF'"},
    {"binary_sensor", "alarm",         "Alarm",         "'ON' if value_json.alarm else 'OFF'", "problem"},
});
// clang-format on

}  // namespace

std::map<std::string, std::string> describeForHomeAssistant(const fleet::Printer& printer,
                                                            const std::string& stateTopic,
                                                            const std::string& statusTopic) {
    const std::string node = "spinneret_" + printer.record.uuid;
    const Json device{{"identifiers", Json::array({node})},
                      {"name", printer.name()},
                      {"manufacturer", "Spinneret"},
                      {"sw_version", version()}};
    std::map<std::string, std::string> messages;
    for (const Entity& entity : kEntities) {
        Json config{{"name", entity.name},
                    {"unique_id", fmt::format("{}_{}", node, entity.key)},
                    {"state_topic", stateTopic},
                    {"value_template", fmt::format("{{{{ {} }}}}", entity.value)},
                    {"availability_topic", statusTopic},
                    {"device", device}};
        if (entity.deviceClass != nullptr) {
            config["device_class"] = entity.deviceClass;
        }
        if (entity.unit != nullptr) {
            config["unit_of_measurement"] = entity.unit;
            config["state_class"] = "measurement";
        }
        messages[fmt::format("homeassistant/{}/{}/{}/config", entity.component, node, entity.key)] =
            dumpJson(config);
    }
    return messages;
}

}  // namespace spinneret::mqtt
