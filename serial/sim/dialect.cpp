#include "serial/sim/dialect.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::serial::sim {
namespace {

using namespace std::chrono_literals;
using gcode::ExtruderRule;

constexpr std::string_view kStockCodes =
    "G0 G1 G4 G21 G28 G90 G91 G92 M17 M18 M31 M75 M76 M77 M81 M82 M83 M84 M85 M92 M104 M105 M106 "
    "M107 M108 M109 M110 M111 M112 M113 M114 M115 M117 M118 M119 M120 M121 M140 M190 M200 M201 "
    "M203 M204 M205 M206 M211 M220 M221 M301 M302 M303 M400 M410 M428 M500 M501 M502 M503 M999";

constexpr Dialect kMarlin110{
    .firmware = Firmware::Marlin110,
    .identity =
        "Marlin 1.1.0-RC8 (Github) SOURCE_CODE_URL:https://github.com/MarlinFirmware/Marlin "
        "PROTOCOL_VERSION:1.0 MACHINE_TYPE:3D Printer",
    .banner =
        "start\necho:PowerUp\nV1.1.1\n 1.1.0-RC8\n\n"
        "echo: Last Updated: 2016-12-06 12:00 | Author: (Jolly, xxxxxxxx.CO.)\n",
    .extraCodes = "M0 M1 M24 M25 M27 M226",
    .missingCodes = "M113 M118",
    .limits =
        "M92 X80 Y80 Z400 E92.6\nM203 X500 Y500 Z6 E60\nM201 X3000 Y2000 Z60 E10000\n"
        "M204 P3000 R3000 T3000\nM205 X10 Y10 Z0.4 E5",
    .lines = {.reader = Reader::Marlin110},
    .clock = {.moves = ClockRules::Moves::ByTheirOk},
    .extruderRule = ExtruderRule::RelativeIfEither,
    .cardStatus = CardStatus::WheneverCardIsIn,
    .homingClearance = 1,
    .homingKnowsR = false,
};

constexpr Dialect kCreality116{
    .firmware = Firmware::Creality116,
    .identity =
        "Marlin Creality 3D SOURCE_CODE_URL:https://github.com/MarlinFirmware/Marlin "
        "PROTOCOL_VERSION:1.0 MACHINE_TYPE:Ender-3",
    .capabilities =
        "EEPROM:1 AUTOREPORT_TEMP PROGRESS:0 PRINT_JOB:1 AUTOLEVEL Z_PROBE LEVELING_DATA "
        "SOFTWARE_POWER TOGGLE_LIGHTS:0 CASE_LIGHT_BRIGHTNESS:0 EMERGENCY_PARSER",
    .banner =
        "start\necho:PowerUp\nMarlin 1.1.6\n\necho: Last Updated: 2018-11-28 | Author: (Ender-3)\n",
    .extraCodes = "M0 M1 M24 M25 M27 M226 M600",
    .limits =
        "M92 X80 Y80 Z400 E93\nM203 X500 Y500 Z5 E25\nM201 X500 Y500 Z100 E1000\n"
        "M204 P500 R500 T1000\nM205 X10 Y10 Z0.4 E5",
    .lines = {.reader = Reader::Marlin110},
    .clock = {.moves = ClockRules::Moves::ByTheirOk},
    .extruderRule = ExtruderRule::RelativeIfEither,
    .cardStatus = CardStatus::WheneverCardIsIn,
    .homingKnowsR = false,
};

constexpr Dialect kMarlin119{
    .firmware = Firmware::Marlin119,
    .identity =
        "Marlin 1.1.9 (Github) SOURCE_CODE_URL:https://github.com/MarlinFirmware/Marlin "
        "PROTOCOL_VERSION:1.0 MACHINE_TYPE:3D Printer",
    .capabilities =
        "SERIAL_XON_XOFF:0 EEPROM:0 VOLUMETRIC:1 AUTOREPORT_TEMP PROGRESS:0 PRINT_JOB:1 AUTOLEVEL "
        "Z_PROBE LEVELING_DATA BUILD_PERCENT SOFTWARE_POWER TOGGLE_LIGHTS:0 "
        "CASE_LIGHT_BRIGHTNESS:0 EMERGENCY_PARSER AUTOREPORT_SD_STATUS:0 THERMAL_PROTECTION",
    .banner =
        "start\necho:PowerUp\nMarlin 1.1.9\n\n"
        "echo: Last Updated: 2018-08-01 | Author: (none, default config)\n",
    .extraCodes = "M226",
    .limits =
        "M92 X80.121 Y80.121 Z399.778 E445\nM203 X300 Y300 Z50 E40\nM201 X2000 Y2000 Z100 E10000\n"
        "M204 P800 R10000 T2000\nM205 X8 Y8 Z0.3 E5",
    .lines = {.reader = Reader::Marlin119},
    .clock = {.moves = ClockRules::Moves::IfMotorsTimeOut},
    .extruderRule = ExtruderRule::RelativeIfEither,
    .m108EndsUserWait = false,
};

constexpr Dialect kMarlin20{
    .firmware = Firmware::Marlin20,
    .identity =
        "Marlin V3.0.3 (Jan  1 2022 12:00:00) SOURCE_CODE_URL:github.com/MarlinFirmware/Marlin "
        "PROTOCOL_VERSION:1.0 MACHINE_TYPE:Ender-3 S1",
    .capabilities =
        "SERIAL_XON_XOFF:0 BINARY_FILE_TRANSFER:0 EEPROM:1 VOLUMETRIC:1 AUTOREPORT_POS:0 "
        "AUTOREPORT_TEMP PROGRESS:0 PRINT_JOB:1 AUTOLEVEL RUNOUT:0 Z_PROBE LEVELING_DATA "
        "BUILD_PERCENT SOFTWARE_POWER TOGGLE_LIGHTS:0 CASE_LIGHT_BRIGHTNESS:0 EMERGENCY_PARSER "
        "HOST_ACTION_COMMANDS PROMPT_SUPPORT SDCARD REPEAT:0 SD_WRITE:1 AUTOREPORT_SD_STATUS:0 "
        "LONG_FILENAME:0 THERMAL_PROTECTION MOTION_MODES:0 ARCS BABYSTEPPING:1 "
        "CHAMBER_TEMPERATURE COOLER_TEMPERATURE:0 MEATPACK:0",
    .banner = "start\nMarlin V3.0.3\n",
    .extraCodes = "G29 M0 M1 M3 M4 M5 M24 M25 M27 M290 M420 M600",
    .limits =
        "M92 X80 Y80 Z400 E424.9\nM203 X300 Y300 Z5 E25\nM201 X500 Y500 Z100 E1000\n"
        "M204 P500 R800 T1000\nM205 X5 Y5 Z0.3 E5",
    .lines = {.backspaceErases = true},
    .clock = {.moves = ClockRules::Moves::IfMotorsTimeOut,
              .homingAndArcs = true,
              .settings = true,
              .filamentChange = true,
              .motorHold = 0s},
    .plannerBlocks = 7,
    .coldestExtrusion = 180,
    .homingClearance = 10,
    .m108EndsUserWait = false,
};

constexpr Dialect kMarlin21{
    .firmware = Firmware::Marlin21,
    .identity =
        "Marlin 2.1.2 (Spinneret simulator) PROTOCOL_VERSION:1.0 MACHINE_TYPE:Simulator "
        "KINEMATICS:Cartesian",
    .capabilities =
        "EEPROM:0 AUTOREPORT_TEMP EMERGENCY_PARSER SDCARD HOST_ACTION_COMMANDS THERMAL_PROTECTION "
        "ARCS BUILD_PERCENT CHAMBER_TEMPERATURE",
    .banner = "start\nPowerUp\nMarlin 2.1.2 (Spinneret simulator)\n",
    .lines = {.backspaceErases = true, .ignoresRepeats = true},
    .clock = {.homingAndArcs = true, .settings = true, .filamentChange = true},
    .cardStatus = CardStatus::WhileRunningOrPaused,
    .homingClearance = 5,
    // Stock Marlin's lengths to load and to purge would be the printer's to set.
    .loadingSeconds = 0,
};

constexpr Dialect kPrusa{
    .firmware = Firmware::Prusa,
    .identity =
        "Prusa-Firmware 3.13.3 based on Marlin "
        "FIRMWARE_URL:https://github.com/prusa3d/Prusa-Firmware PROTOCOL_VERSION:1.0 "
        "MACHINE_TYPE:Prusa i3 MK3S",
    .capabilities =
        "AUTOREPORT_TEMP AUTOREPORT_FANS:1 AUTOREPORT_POSITION:1 EXTENDED_M20:1 PRUSA_MMU2:1",
    .banner = "start\necho: 3.13.3-7094\n",
    .extraCodes =
        "G10 G11 G80 G81 M0 M1 M24 M25 M27 M86 M207 M208 M214 M226 M300 M304 M350 M403 M600 M601 "
        "M602 M603 M701 M702 M850 M860 M861 M862 M900 M907",
    .missingCodes = "M75 M76 M77 M108 M111 M211 M410 M428 M999",
    .limits =
        "M92 X100 Y100 Z400 E280\nM203 X200 Y200 Z12 E120\nM201 X1000 Y1000 Z200 E5000\n"
        "M204 P1250 R1250 T1250\nM205 B0 X10 Y10 Z0.4 E4.5",
    // While a command blocks, it reads on only if it holds fewer than three.
    .lines = {.reader = Reader::Prusa, .queueSlots = 3},
    .clock = {.moves = ClockRules::Moves::ByTheirOk, .heatWaits = false, .motorHold = 60s},
    .extruderRule = ExtruderRule::Independent,
    .coldestExtrusion = 175,
    .settlingSeconds = 3,
    .homingClearance = 5,
    .homingKnowsR = false,
    .m108EndsUserWait = false,
    .nozzleTimeout = 10min,
    .safetyTimeout = 30min,
};

constexpr Dialect kBuddy{
    .firmware = Firmware::Buddy,
    .identity =
        "Prusa-Firmware-Buddy 6.3.0 (Github) "
        "SOURCE_CODE_URL:https://github.com/prusa3d/Prusa-Firmware-Buddy PROTOCOL_VERSION:1.0 "
        "MACHINE_TYPE:Prusa-MK4",
    .capabilities =
        "SERIAL_XON_XOFF:0 BINARY_FILE_TRANSFER:0 EEPROM:0 VOLUMETRIC:1 AUTOREPORT_TEMP PROGRESS:0 "
        "PRINT_JOB:1 AUTOLEVEL Z_PROBE LEVELING_DATA BUILD_PERCENT:0 SOFTWARE_POWER "
        "TOGGLE_LIGHTS:0 CASE_LIGHT_BRIGHTNESS:0 EMERGENCY_PARSER PROMPT_SUPPORT "
        "AUTOREPORT_SD_STATUS:0 THERMAL_PROTECTION MOTION_MODES:0 CHAMBER_TEMPERATURE",
    .banner = "start\necho:Marlin bugfix-2.0.x\n",
    .extraCodes =
        "G29 M0 M1 M24 M25 M27 M86 M142 M290 M300 M420 M486 M555 M572 M600 M601 M602 M603 M604 "
        "M862 M900",
    .limits =
        "M92 X100 Y100 Z400 E380\nM203 X400 Y400 Z40 E50\nM201 X1250 Y1250 Z200 E1500\n"
        "M204 P1250 R800 T1250\nM205 X8 Y8 Z2 E5",
    .lines = {.reader = Reader::Marlin119, .queueSlots = 8},
    .clock = {.moves = ClockRules::Moves::IfMotorsTimeOut, .homingAndArcs = true},
    .plannerBlocks = 31,
    .homingClearance = 4,
    .m108EndsUserWait = false,
    .nozzleTimeout = 30min,
    .safetyTimeout = 30min,
};

}  // namespace

const Dialect& dialectOf(Firmware firmware) {
    static constexpr std::array kDialects{&kMarlin110, &kCreality116, &kMarlin119, &kMarlin20,
                                          &kMarlin21,  &kPrusa,       &kBuddy};
    return *kDialects.at(static_cast<std::size_t>(firmware));
}

Build stockBuild(Firmware firmware) {
    return {
        .autoReport = firmware != Firmware::Marlin110,
        .keepAlive = firmware != Firmware::Marlin110,
        .hostActions = firmware == Firmware::Marlin20,
        .progress = firmware == Firmware::Marlin20 || firmware >= Firmware::Prusa,
        .firmware = firmware,
        .nozzleTimeout = true,
    };
}

KnownCodes::KnownCodes(const Build& build) {
    const Dialect& dialect = dialectOf(build.firmware);
    const auto addIf = [this](bool built, std::string_view codes) {
        set(built ? codes : "", true);
    };
    set(kStockCodes, true);
    set(dialect.extraCodes, true);
    addIf(build.arcs, "G2 G3");
    addIf(build.emergencyParser, "M0 M1");
    addIf(build.laser, "M3 M4 M5");
    addIf(build.card, "M24 M25 M27");
    addIf(build.progress, "M73");
    addIf(build.chamber, "M141 M191");
    addIf(build.autoReport, "M155");
    addIf((build.mesh || build.probeFails) && build.firmware != Firmware::Prusa, "G29 M420");
    addIf(build.hostActions, "M600 M876");
    addIf(build.hostActions && build.firmware == Firmware::Marlin21, "M125");
    set(dialect.missingCodes, false);
}

bool KnownCodes::has(char letter, int number) const {
    const auto index = static_cast<std::size_t>(number);
    if (letter == 'G' || letter == 'M') {
        return index < kNumbers && (letter == 'G' ? gCodes_ : mCodes_)[index];
    }
    return letter == 'T';
}

void KnownCodes::set(std::string_view codes, bool known) {
    for (std::string_view code : text::split(codes, " ")) {
        auto& numbers = code.front() == 'G' ? gCodes_ : mCodes_;
        code.remove_prefix(1);
        numbers.set(static_cast<std::size_t>(text::takeInteger(code).value_or(0)), known);
    }
}

}  // namespace spinneret::serial::sim
