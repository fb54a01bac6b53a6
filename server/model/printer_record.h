#pragma once

#include "core/motion/heat_curve.h"
#include "server/model/ids.h"
#include "server/model/printer_settings.h"

namespace spinneret {

/// All that is stored of a printer.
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

/// Something has happened, or been done for safety, that a person should know of.
struct Alarm {
    std::string kind;
    std::string message;
    std::int64_t raisedAt = 0;
};

}  // namespace spinneret
