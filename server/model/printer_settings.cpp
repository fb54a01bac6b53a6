#include "server/model/printer_settings.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/gcode/command.h"
#include "core/text/strings.h"

namespace spinneret {
namespace {

/// Few enough that an end script and an ejection script fit in the journal together.
constexpr std::size_t kMostScriptLines = 150;

}  // namespace

const schema::FieldTable<PrinterSettings>& printerSettingsTable() {
    static const auto table = makePrinterSettingsTable<PrinterSettings>();
    return table;
}

void checkScripts(const PrinterSettings& settings) {
    for (const auto& [name, script] : settings.scripts) {
        const auto lines = text::split(script, "\r\n");
        try {
            if (serial::checkCommands({lines.begin(), lines.end()}, settings.machine).size() >
                kMostScriptLines) {
                throw InputError(fmt::format("The limit is {} commands.", kMostScriptLines));
            }
        } catch (const InputError& error) {
            throw InputError(fmt::format("In the {} script: {}", name, error.what()));
        }
    }
}

serial::SessionSettings sessionSettingsFor(const PrinterSettings& settings) {
    serial::SessionSettings session{settings.machine, settings.sending, settings.timeouts};
    session.dialect = settings.dialect;
    for (const auto& [name, script] : settings.scripts) {
        const auto hook = serial::kScriptHookNames.find(name);
        std::string command;
        for (const std::string_view line : text::split(script, "\r\n")) {
            if (hook && gcode::cleanLine(line, command) == gcode::LineKind::Command) {
                session.scripts.at(static_cast<std::size_t>(*hook)).push_back(command);
            }
        }
    }
    return session;
}

}  // namespace spinneret
