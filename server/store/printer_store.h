#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/machine/machine_limits.h"
#include "core/motion/heat_curve.h"
#include "serial/firmware/dialect.h"
#include "serial/firmware/firmware.h"
#include "serial/session/settings.h"
#include "server/store/database.h"

namespace spinneret::store {

using PrinterId = std::int64_t;

/// The highest limits of heat that a printer can be given, in °C.
inline constexpr double kHottestNozzle = 500;
inline constexpr double kHottestBed = 200;

/// A timeout by the name that it is stored under, and has in the API.
struct TimeoutField {
    const char* name;
    double serial::Timeouts::*seconds;
};

inline constexpr std::array kTimeoutFields{
    TimeoutField{"resumeWithin", &serial::Timeouts::resumeWithin},
    TimeoutField{"pauseCoolAfter", &serial::Timeouts::pauseCoolAfter},
    TimeoutField{"bedOffAfter", &serial::Timeouts::bedOffAfter},
    TimeoutField{"idleOffAfter", &serial::Timeouts::idleOffAfter},
};

/// Whether a printer gets G2 and G3. `Auto` goes by what its firmware says.
enum class Arcs { Auto, Yes, No };
inline constexpr EnumNames<Arcs, 3> kArcsNames{{"auto", "yes", "no"}};

struct CameraSettings {
    /// MJPEG or a snapshot. It may hold a password, so only admins see it.
    std::string url;
    bool timelapse = false;
    /// For whoever shows the pictures, which are passed on as they are.
    bool upsideDown = false;

    bool operator==(const CameraSettings&) const = default;
};

/// What an admin sets.
struct PrinterSettings {
    std::string name;
    std::string port;
    int baud = 115'200;
    MachineLimits machine;
    serial::Sending sending = serial::Sending::Auto;
    serial::Timeouts timeouts;
    /// As they were written, by the name of their occasion.
    std::map<std::string, std::string> scripts;
    /// The loaded filament, if it is to be checked.
    std::string material;
    /// The chain that all its jobs go through.
    std::string postProcess;
    Arcs arcs = Arcs::Auto;
    bool showProgress = true;
    /// In lower case. A job goes only to a printer that has all of its own.
    std::set<std::string> tags;
    /// Out of service it takes no new job, and finishes the one that it has.
    bool inService = true;
    /// Even a client's "print now" waits until someone has confirmed a clear bed.
    bool demandsClearBed = false;
    CameraSettings camera;
    /// Without one, the driver detects it.
    std::optional<serial::Dialect> dialect;

    bool operator==(const PrinterSettings&) const = default;
};

struct PrinterRecord {
    PrinterId id = 0;
    PrinterSettings settings;
    bool bedClear = true;
    /// A job may have left heaters on.
    bool needsCooling = false;
    serial::Capabilities capabilities;
    motion::HeatCurves heat;
    /// 32 hex digits, set when it is first saved.
    std::string uuid;

    /// The one in use, which is also known while the printer is off.
    std::optional<serial::Dialect> dialect() const {
        return settings.dialect ? settings.dialect : capabilities.dialect;
    }
};

std::vector<PrinterRecord> loadPrinters(Database& database);

/// Inserts a record whose id is 0, and sets its id. Otherwise updates it.
void savePrinter(Database& database, PrinterRecord& printer);

void deletePrinter(Database& database, PrinterId id);

/// The one that an admin has picked for OctoPrint's API, or 0. It may have been removed since.
PrinterId loadDefaultPrinter(Database& database);
void saveDefaultPrinter(Database& database, PrinterId id);

}  // namespace spinneret::store
