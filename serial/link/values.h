#pragma once

// The values that cross a PrinterLink. Code outside serial/ takes them from here.

// IWYU pragma: begin_exports
#include "serial/firmware/controls.h"
#include "serial/firmware/display.h"
#include "serial/protocol/link_meter.h"
#include "serial/session/events.h"
#include "serial/session/heat_offsets.h"
#include "serial/session/journal.h"
#include "serial/session/settings.h"
#include "serial/session/traffic_log.h"
#include "serial/transport/address.h"
#include "serial/transport/discovery.h"
// IWYU pragma: end_exports
