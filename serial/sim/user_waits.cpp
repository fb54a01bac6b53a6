#include "serial/sim/user_waits.h"

#include <fmt/core.h>

#include "core/text/strings.h"
#include "serial/sim/texts.h"

namespace spinneret::serial::sim {
namespace {

/// Buddy's own dialogs only ever say `busy: processing`.
Wait userWait(const Board& board, Time until = kNever) {
    return {.until = until,
            .kind = board.is(Firmware::Buddy) ? Wait::Kind::Working : Wait::Kind::ForUser,
            .endsByKnob = true,
            .endsByM108 = board.dialect.m108EndsUserWait || board.build.emergencyParser,
            .endsByM876 = board.build.hostActions};
}

/// Marks a wait as part of a filament change.
Wait inChange(const Board& board, Wait wait) {
    wait.restartsTimers = board.dialect.clock.filamentChange;
    return wait;
}

Time nozzleTimeoutAt(const Board& board) {
    return board.build.nozzleTimeout ? board.now + board.dialect.nozzleTimeout : kNever;
}

Wait untilReheated(Board& board) {
    return inChange(board, {board.nozzle().target() > 0 ? board.nozzle().arrival() : board.now});
}

/// Marlin 2 names the way to go on that the build has.
void instruct(Board& board, std::string_view byButton, std::string_view byM108) {
    if (board.dialect.isMarlin2()) {
        board.say(fmt::format("echo:{}", board.build.emergencyParser ? byM108 : byButton));
    }
}

void ask(Board& board, std::string_view question, std::string_view button) {
    if (board.build.hostActions) {
        board.out += promptText(question, {button});
    }
}

/// Marlin's wait with the head parked. If it times out, one answer reheats and another goes on.
Routine waitWhileParked(Board& board, bool forFilament) {
    std::string_view question = "Nozzle Parked";
    while (true) {
        if (forFilament) {
            instruct(board, "Insert filament and press button", "Insert filament and send M108");
        } else {
            instruct(board, "Press button to resume", "Send M108 to resume");
        }
        ask(board, question, "Continue");
        const WaitEnd end = co_yield inChange(board, userWait(board, nozzleTimeoutAt(board)));
        if (end != WaitEnd::TimeUp) {
            co_return;
        }
        board.nozzle().overrule(0, board.now);
        instruct(board, "Press button to heat nozzle", "Send M108 to heat nozzle");
        ask(board, "Heater Timeout", "Reheat");
        co_yield inChange(board, userWait(board));
        board.nozzle().overrule({}, board.now);
        co_yield untilReheated(board);
        question = "Reheat Done";
    }
}

/// No heater timer runs in this menu, and M108 does not answer it.
Routine offerToPurgeMore(Board& board) {
    const bool prompts = board.build.hostActions && board.build.emergencyParser;
    Wait menu = inChange(board, userWait(board));
    menu.endsByM108 = false;
    for (WaitEnd end = WaitEnd::FirstButton; end == WaitEnd::FirstButton;) {
        co_yield inChange(board, board.dwell(board.dialect.loadingSeconds));
        if (!prompts && !board.is(Firmware::Creality116)) {
            co_return;
        }
        if (prompts) {
            board.out += promptText("Paused", {"PurgeMore", "Continue"});
        }
        end = co_yield menu;
    }
}

Routine pauseAsMarlin(Board& board, bool forFilament, std::string_view cause) {
    if (board.build.hostActions) {
        board.say(fmt::format("//action:paused{}", cause));
    }
    co_yield inChange(board, board.untilStill());
    const Vec3 place = board.axes.state().machinePosition();
    board.axes.park(10, 190, 20);
    co_yield waitWhileParked(board, forFilament);
    if (forFilament) {
        co_yield offerToPurgeMore(board);
    }
    board.axes.moveTo(place);
    if (board.build.hostActions) {
        board.say("//action:resumed");
    }
}

/// Both of Prusa's firmwares: unload, confirm that, load, and confirm the colour.
Routine changeFilamentAsPrusa(Board& board) {
    co_yield board.untilStill();
    const Vec3 place = board.axes.state().machinePosition();
    const double celsius = board.nozzle().target();
    board.axes.park(211, 0, 20);
    while (true) {
        const WaitEnd end = co_yield userWait(board, nozzleTimeoutAt(board));
        if (end != WaitEnd::TimeUp) {
            break;
        }
        board.nozzle().setTarget(0, board.now);
        co_yield userWait(board);
        board.nozzle().setTarget(celsius, board.now);
        co_yield untilReheated(board);
    }
    co_yield board.dwell(board.dialect.loadingSeconds / 2);
    co_yield userWait(board);
    co_yield userWait(board);
    co_yield board.dwell(board.dialect.loadingSeconds);
    co_yield userWait(board);
    board.axes.moveTo(place);
    if (board.is(Firmware::Prusa)) {
        board.say(
            fmt::format("echo:enqueing \"M220 S{:.0f}\"", board.axes.state().speedFactor * 100));
    }
}

}  // namespace

Routine stopForUser(Board& board, const gcode::Command& command, std::string_view line) {
    co_yield board.untilStill();
    board.inactivity.noteCommand(board.now);
    const double seconds = gcode::waitSeconds(command);
    Wait wait = userWait(board, seconds > 0 ? board.now + board.scaled(seconds) : kNever);
    if (board.is(Firmware::Buddy) && command.number() == 0) {
        wait.until = kNever;
        wait.restartsTimers = true;
    } else if (board.is(Firmware::Buddy)) {
        // M1 is still Marlin's, for which its display shows nothing.
        wait.kind = Wait::Kind::ForUser;
        wait.endsByKnob = false;
    }
    text::takeUntil(line, ' ');
    const bool quotes = board.is(Firmware::Marlin21) && !line.empty();
    ask(board, quotes ? std::string(line) : fmt::format("M{} Stop", command.number()), "Continue");
    co_yield wait;
}

Routine waitForPin(Board& board, const gcode::Command& command) {
    if (command.has('P')) {
        co_yield board.untilStill();
        co_yield Wait{.endsByKnob = true};
    }
}

Routine changeFilament(Board& board, std::string_view cause) {
    if (board.is(Firmware::Prusa) || board.is(Firmware::Buddy)) {
        co_yield changeFilamentAsPrusa(board);
        co_return;
    }
    if (board.dialect.isMarlin1()) {
        if (!board.settings.extrudesCold &&
            board.nozzle().target() < board.settings.coldestExtrusion) {
            board.say("Error:M600 Hotend too cold to change filament");
            co_return;
        }
        co_yield untilReheated(board);
    }
    co_yield pauseAsMarlin(board, true, cause);
}

Routine parkAndWait(Board& board) {
    return pauseAsMarlin(board, false, "");
}

Routine waitForClick(Board& board) {
    co_yield userWait(board);
}

}  // namespace spinneret::serial::sim
