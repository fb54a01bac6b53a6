// What each command of a PrinterLink has a connection or its driver do.

#include "serial/link/connection.h"

namespace spinneret::serial {
namespace {

using namespace command;

struct DriverCall {
    Driver& driver;
    Time now;

    void operator()(const Configure& command) const {
        driver.setSettings(command.settings);
    }

    void operator()(const StartJob& command) const {
        driver.startJob(command.job, command.source, command.recovery);
        driver.cancelObjects(command.job, command.cancelled);
    }

    void operator()(const TakeOverJob& command) const {
        driver.takeOver(command.job, command.source);
        driver.cancelObjects(command.job, command.cancelled);
    }

    void operator()(const CancelObjects& command) const {
        driver.cancelObjects(command.job, command.cancelled);
    }

    void operator()(const ShowProgress& command) const {
        driver.showProgress(command.job, command.readout);
    }

    void operator()(Pause) const {
        driver.pause(now);
    }

    void operator()(Resume) const {
        driver.resume(now);
    }

    void operator()(Cancel) const {
        driver.cancel(now);
    }

    void operator()(HoldPart) const {
        driver.holdPart();
    }

    void operator()(ConfirmBedClear) const {
        driver.confirmBedClear();
    }

    void operator()(EmergencyStop) const {
        driver.emergencyStop();
    }

    void operator()(CoolDown) const {
        driver.coolDown(now);
    }

    void operator()(const Answer& command) const {
        driver.answer(command.choice, now);
    }

    void operator()(const Operate& command) const {
        driver.sendInKnownModes(scriptFor(command.controls), now);
    }

    void operator()(const SendLines& command) const {
        driver.sendCommands(command.lines, now);
    }

    void operator()(const Babystep& command) const {
        driver.babystep(command.z, now);
    }

    void operator()(const ShiftHeat& command) const {
        driver.shiftHeat(command.offsets);
    }
};

}  // namespace

void Connection::execute(const Command& command, const Callback& done) {
    const auto carryOut = [&]<typename Kind>(const Kind& given) {
        if constexpr (std::is_same_v<Kind, Connect>) {
            connect(done);
        } else if constexpr (std::is_same_v<Kind, DetectBaud>) {
            detectBaud(done);
        } else if constexpr (std::is_same_v<Kind, Disconnect>) {
            disconnect(done);
        } else if constexpr (std::is_same_v<Kind, Close>) {
            disconnect({});
            afterClosing_.push_back(done);
            advance();
        } else if constexpr (std::is_same_v<Kind, Leave>) {
            leave(done);
        } else {
            drive([&](Driver& driver, Time now) { DriverCall{driver, now}(given); }, done);
        }
    };
    std::visit(carryOut, command);
}

Diagnostics Connection::inspect(Diagnostics::Log log, std::uint64_t after) const {
    const Driver::Health health = driver_.health(Clock::now());
    Diagnostics seen{health.link, health.sendsAhead, health.position, health.commanded};
    if (log != Diagnostics::Log::None) {
        seen.lines = (log == Diagnostics::Log::Terminal ? driver_.terminal() : driver_.traffic())
                         .after(after);
    }
    return seen;
}

}  // namespace spinneret::serial
