#include "serial/sim/pausing.h"

#include "serial/sim/texts.h"
#include "serial/sim/user_waits.h"

namespace spinneret::serial::sim {

Routine MarlinPausing::pause() {
    if (board_.codes.has('M', 125) && !board_.card.isPrinting()) {
        co_yield parkAndWait(board_);
        co_return;
    }
    if (board_.build.hostActions) {
        board_.out += promptText("Pause SD", {"Resume"});
    }
    pauseAtDisplay();
    if (board_.is(Firmware::Marlin110)) {
        // Anycubic has added a lift, with or without a card, and G91 stays in force.
        board_.acknowledge();
        board_.say("echo:enqueueing \"G91\"\necho:enqueueing \"G1 Z+20\"");
        co_yield board_.untilStill();
        board_.axes.run(gcode::Command("G91"));
        board_.axes.moveTo(board_.axes.state().machinePosition() + Vec3{0, 0, 20});
    }
}

Routine MarlinPausing::resume() {
    resumeAtDisplay();
    if (board_.build.hostActions) {
        board_.out += promptText("Resuming SD", {"Dismiss"});
    }
    co_return;
}

void MarlinPausing::pauseAtDisplay() {
    board_.card.pause(board_.now);
    if (board_.build.hostActions) {
        board_.say("//action:pause");
    }
}

void MarlinPausing::resumeAtDisplay() {
    board_.card.resume(board_.now);
    if (board_.build.hostActions) {
        board_.say("//action:resume");
    }
}

}  // namespace spinneret::serial::sim
