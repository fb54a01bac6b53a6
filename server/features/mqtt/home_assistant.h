#pragma once

#include <map>
#include <string>

#include "server/fleet/printer.h"

namespace spinneret::mqtt {

/// The retained messages, by topic, from which Home Assistant makes a device of a printer. They
/// hold only sensors: nothing on the broker can heat or move a machine.
std::map<std::string, std::string> describeForHomeAssistant(const fleet::Printer& printer,
                                                            const std::string& stateTopic,
                                                            const std::string& statusTopic);

}  // namespace spinneret::mqtt
