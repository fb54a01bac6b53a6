#pragma once

#include <map>
#include <set>

#include "serial/link/values.h"
#include "server/model/field_table.h"
#include "server/model/printer_types.h"

namespace spinneret {

/// What an admin sets. A new setting is a member here and a row below: the API, the database, the
/// page's form and the reference follow from that.
struct PrinterSettings {
    std::string name;
    std::string port;
    int baud = 115'200;
    MachineLimits machine;
    serial::Sending sending = serial::Sending::Auto;
    serial::Timeouts timeouts;
    /// As they were written, by the name of their hook.
    std::map<std::string, std::string> scripts;
    std::string material;
    std::string postProcess;
    Arcs arcs = Arcs::Auto;
    bool showProgress = true;
    std::set<std::string> tags;
    bool inService = true;
    bool demandsClearBed = false;
    /// It has routes and a table of its own, because only admins may see its URL.
    CameraSettings camera;
    /// Without one, it is detected.
    std::optional<serial::Dialect> dialect;
};

/// A template, so that only printer_settings.cpp compiles the rows.
template <typename S>
schema::FieldTable<S> makePrinterSettingsTable() {
    using namespace schema;
    using serial::Timeouts;
    const Type timeout = number(0.1, 604'800);
    // clang-format off
    return {nullptr, {
        {"name", &S::name, label(), "What people call it",
         kSetting | kRequired | kMidPrint, {"General", "Name"}},
        {"port", &S::port, label(), "A device, a pty, a link to either, tcp://host:port, virtual or virtual?speed=N",
         kSetting | kRequired, {"Connection", "Port"}},
        {"baud", &S::baud, baudRate(), "Often 115200 or 250000. auto detects the rate, and stores it",
         kSetting, {"Connection", "Baud rate"}},
        {"bed", path(&S::machine, &MachineLimits::bed), size(10, 5000), "The space that it can print in: x, y and z in mm",
         kSetting | kRequired, {"Machine", "Bed", "mm", nullptr, {"Bed X", "Bed Y", "Height"}}},
        {"nozzle", path(&S::machine, &MachineLimits::nozzle), nullable(number(0.1, 5)), "A job for another nozzle waits",
         kSetting, {"Machine", "Nozzle size", "mm", "Not checked"}},
        {"maxNozzleTemp", path(&S::machine, &MachineLimits::maxNozzleTemp), number(0, kHottestNozzle), "No job or command may heat a nozzle past this",
         kSetting, {"Machine", "Nozzle limit", "°C"}},
        {"maxBedTemp", path(&S::machine, &MachineLimits::maxBedTemp), number(0, kHottestBed), "No job or command may heat the bed or the chamber past this",
         kSetting, {"Machine", "Bed limit", "°C"}},
        {"dialect", &S::dialect, dialectOrAuto(), "The firmware profile that drives it. auto detects one",
         kSetting, {"Connection", "Firmware dialect", nullptr, nullptr, dialectTitles()}},
        {"sending", &S::sending, oneOf(serial::kSendingNames), "Whether a line may be sent before the last one has its ok",
         kSetting, {"Connection", "Sending", nullptr, nullptr, {"Send ahead on short segments", "Always line by line"}}},
        {"arcs", &S::arcs, oneOf(kArcsNames), "Without arcs, its jobs get short lines in their place",
         kSetting, {"Connection", "Takes arcs", nullptr, nullptr, {"As its firmware says", "Yes", "No"}}},
        {"postProcess", &S::postProcess, nullable(commaList()), "The chain that all its jobs go through",
         kSetting, {"Connection", "Post-processing of every job"}},
        {"showProgress", &S::showProgress, boolean(), "Its display shows the job's progress and the time left",
         kSetting, {"Connection", "Show progress on its display"}},
        {"scripts", &S::scripts, hookScripts(), "G-code for each hook. One that is not named stays, and an empty one is removed",
         kSetting, {"Scripts", "Scripts"}},
        {"resumeWithin", path(&S::timeouts, &Timeouts::resumeWithin), timeout, "After a longer outage, a print waits for a guided recovery",
         kSetting, {"Safety timeouts", "Go on by itself after an outage of up to", "s"}},
        {"pauseCoolAfter", path(&S::timeouts, &Timeouts::pauseCoolAfter), timeout, "The nozzle is turned off, and a resume heats it again",
         kSetting, {"Safety timeouts", "Cool the nozzle after a pause of", "s"}},
        {"bedOffAfter", path(&S::timeouts, &Timeouts::bedOffAfter), timeout, "The bed of a paused or interrupted job is turned off",
         kSetting, {"Safety timeouts", "Turn the bed off after a pause of", "s"}},
        {"idleOffAfter", path(&S::timeouts, &Timeouts::idleOffAfter), timeout, "Heaters that were left on with no job are turned off",
         kSetting, {"Safety timeouts", "Turn an idle printer's heaters off after", "s"}},
        {"head", path(&S::machine, &MachineLimits::head), wholeHead(), "What it has beyond an upright nozzle on three axes. It is set as a whole, and null clears it",
         kSetting, {"For non-planar layers", "Head"}},
        {"material", &S::material, nullable(label()), "A job for another material waits",
         kSetting | kMidPrint | kByOperator, {"General", "Material loaded", nullptr, "Not checked"}},
        {"tags", &S::tags, schema::tags(), "A job goes only to a printer that has all of the job's tags",
         kSetting | kMidPrint, {"General", "Tags", nullptr, "Such as: enclosed"}},
        {"inService", &S::inService, boolean(), "Out of service it takes no new job, and finishes the one that it has",
         kSetting | kMidPrint | kByOperator, {"General", "In service: it takes jobs from the queue"}},
        {"demandsClearBed", &S::demandsClearBed, boolean(), "Even \"print now\" from an OctoPrint client waits for a confirmed clear bed",
         kSetting | kMidPrint, {"General", "A slicer's “print now” waits for a confirmed clear bed"}},
    }};
    // clang-format on
}

const schema::FieldTable<PrinterSettings>& printerSettingsTable();

/// Throws InputError, naming the script, if one of them could not be sent.
void checkScripts(const PrinterSettings& settings);
serial::SessionSettings sessionSettingsFor(const PrinterSettings& settings);

}  // namespace spinneret
