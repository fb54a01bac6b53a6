#pragma once

#include <bitset>
#include <string_view>

#include "core/gcode/interpreter.h"
#include "core/runtime/clock.h"
#include "serial/sim/options.h"

namespace spinneret::serial::sim {

/// Whose code reads the lines, oldest first. Buddy kept that of Marlin 1.1.9.
enum class Reader { Prusa, Marlin110, Marlin119, Marlin2 };

struct LineRules {
    Reader reader = Reader::Marlin2;
    std::size_t queueSlots = 4;
    bool backspaceErases = false;
    /// Either of the last two lines is dropped in silence if it comes again.
    bool ignoresRepeats = false;
};

/// What restarts the one clock that both M85 and M84 S are measured by.
struct ClockRules {
    enum class Moves {
        /// Moves do not, but each `ok` does, and so does the start of a dwell or of M0.
        ByTheirOk,
        /// Only while the timeout of M84 S is not 0.
        IfMotorsTimeOut,
        Always,
    };

    Moves moves = Moves::Always;
    bool heatWaits = true;
    bool homingAndArcs = false;
    /// M85 S and M84 S themselves.
    bool settings = false;
    bool filamentChange = false;
    Duration motorHold = std::chrono::seconds(120);
};

/// What M27 tells.
enum class CardStatus { WheneverCardIsIn, WhileRunning, WhileRunningOrPaused };

/// How one firmware differs from the others, whatever options it was built with.
struct Dialect {
    Firmware firmware;
    /// The start of M115's answer, and its capabilities. One with no value depends on the build.
    std::string_view identity;
    std::string_view capabilities;
    std::string_view banner;
    /// The codes that it has beside those of a stock Marlin, and those of them that it lacks.
    std::string_view extraCodes;
    std::string_view missingCodes;
    /// The factory settings, as M503 would give them.
    std::string_view limits;

    LineRules lines;
    ClockRules clock;
    gcode::ExtruderRule extruderRule = gcode::ExtruderRule::FollowsAxes;
    CardStatus cardStatus = CardStatus::WhileRunning;
    std::size_t plannerBlocks = 15;
    double coldestExtrusion = 170;
    double settlingSeconds = 10;
    /// G28 first lifts the head to this height, or to its R if it knows that word.
    double homingClearance = 0;
    bool homingKnowsR = true;
    /// Whether an M108 that is read ahead of its turn ends a wait for a person.
    bool m108EndsUserWait = true;
    /// How long a filament change waits before it turns the nozzle off, and how long it loads.
    Duration nozzleTimeout = std::chrono::seconds(45);
    double loadingSeconds = 20;
    /// Heaters that nothing uses go off after this long. 0 is never.
    Duration safetyTimeout{};

    bool isMarlin1() const {
        return firmware <= Firmware::Marlin119;
    }

    bool isMarlin2() const {
        return firmware == Firmware::Marlin20 || firmware == Firmware::Marlin21;
    }
};

const Dialect& dialectOf(Firmware firmware);

/// The commands that one build knows.
class KnownCodes {
public:
    explicit KnownCodes(const Build& build);

    bool has(char letter, int number) const;

private:
    static constexpr std::size_t kNumbers = 1000;

    void set(std::string_view codes, bool known);

    std::bitset<kNumbers> gCodes_;
    std::bitset<kNumbers> mCodes_;
};

}  // namespace spinneret::serial::sim
