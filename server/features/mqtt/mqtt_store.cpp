#include "server/features/mqtt/mqtt_store.h"

namespace spinneret::mqtt {

MqttSettings loadMqttSettings(store::Database& database) {
    MqttSettings settings;
    database.query("SELECT url, username, password, prefix, discovery FROM mqtt", {},
                   [&](store::Row& row) {
                       settings = {row.text(), row.text(), row.text(), row.text(), row.flag()};
                   });
    return settings;
}

void saveMqttSettings(store::Database& database, const MqttSettings& settings) {
    database.run(
        "INSERT OR REPLACE INTO mqtt VALUES (1, ?, ?, ?, ?, ?)",
        {settings.url, settings.username, settings.password, settings.prefix, settings.discovery});
}

}  // namespace spinneret::mqtt
