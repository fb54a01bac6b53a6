#pragma once

#include "core/machine/machine_limits.h"
#include "server/model/field_table.h"

/// The kinds of value that only a printer's settings have.
namespace spinneret {

/// The highest limits of heat that a printer can be given, in °C.
inline constexpr double kHottestNozzle = 500;
inline constexpr double kHottestBed = 200;

/// Whether a printer gets arcs. `Auto` goes by what its firmware says.
enum class Arcs { Auto, Yes, No };
inline constexpr EnumNames<Arcs, 3> kArcsNames{{"auto", "yes", "no"}};

struct CameraSettings {
    /// It may hold a password.
    std::string url;
    bool timelapse = false;
    bool upsideDown = false;
};

const schema::FieldTable<CameraSettings>& cameraSettingsTable();

/// As it is stored, and as the API gives it.
void to_json(Json& json, const Head& head);
void from_json(const Json& json, Head& head);

/// With `auto` the rate stays as it is, and the handler has it detected.
schema::Type baudRate();
schema::Type dialectOrAuto();
std::vector<const char*> dialectTitles();
schema::Type hookScripts();
schema::Type wholeHead();

}  // namespace spinneret
