#include "serial/session/driver.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/text/strings.h"
#include "serial/firmware/scripts.h"

namespace spinneret::serial {
namespace {

/// A card print's own commands go first, and Creality's firmware does not say that it is busy.
constexpr Duration kSlowestAnswerInCardPrint = std::chrono::seconds(30);

}  // namespace

Driver::Driver(SessionSettings settings, std::uint32_t seed, std::shared_ptr<Journal> journal)
    : settings_(std::move(settings)),
      firmware_(settings_.dialect),
      link_(seed),
      activity_(firmware_, heat_),
      sequencer_(settings_, firmware_),
      streamer_(settings_, firmware_, link_, sequencer_),
      prompts_(firmware_, heat_, link_, sequencer_, streamer_),
      poller_(firmware_, heat_, activity_, sequencer_, streamer_),
      reporter_(firmware_, link_, sequencer_, streamer_, prompts_, activity_),
      printFaults_(heat_, sequencer_, streamer_, prompts_, reporter_),
      thermal_(settings_, firmware_, heat_, activity_, link_, sequencer_, prompts_, reporter_),
      recorder_(std::move(journal), firmware_, link_, sequencer_, streamer_, prompts_, activity_),
      jobs_({settings_, firmware_, activity_, link_, sequencer_, streamer_, prompts_, poller_,
             reporter_, thermal_, recorder_}),
      watchdog_(jobs_.parts(), heat_, jobs_) {}

// Orders.

void Driver::startJob(std::int64_t id, std::shared_ptr<SeekableSource> source,
                      const std::optional<Recovery>& recovery) {
    sequencer_.fitTo(heat_.temperatures());
    jobs_.start(id, std::move(source), recovery);
}

void Driver::cancelObjects(std::int64_t job, CancelledObjects objects) {
    if (hasJob() && sequencer_.job()->id == job) {
        sequencer_.feed().cancelObjects(std::move(objects));
    }
}

void Driver::showProgress(std::int64_t job, const Readout& readout) {
    if (hasJob() && sequencer_.job()->id == job) {
        poller_.showProgress(readout);
    }
}

void Driver::pause(Time now) {
    thermal_.attend(now);
    prompts_.pause();
}

void Driver::resume(Time now) {
    thermal_.attend(now);
    prompts_.resume(now);
}

void Driver::answer(std::size_t choice, Time now) {
    thermal_.attend(now);
    prompts_.answer(choice, now);
}

void Driver::cancel(Time now) {
    if (worksByItself()) {
        thermal_.holdPart(false);
        return;
    }
    jobs_.stop(JobOutcome::Cancelled, "", now);
    if (link_.is(Link::Phase::Rejoining)) {
        handshake(now);
    }
}

void Driver::sendCommands(const Script& commands, Time now) {
    if (!link_.isOnline()) {
        return;
    }
    thermal_.attend(now);
    for (const std::string& command : commands) {
        const gcode::Command parsed(command);
        if (actsEarly(parsed) && !link_.channel().ready()) {
            link_.terminal().add(true, command, now);
            prompts_.sendOutOfBand(command);
        } else if (resumesFromPark(parsed) && prompts_.firmwareHolds()) {
            prompts_.resume(now);
        } else {
            sequencer_.enqueue({command});
        }
    }
}

void Driver::sendInKnownModes(const Script& commands, Time now) {
    sendCommands(inKnownModes(commands, sequencer_.machineAfterQueue()), now);
}

void Driver::babystep(double z, Time now) {
    if (firmware_.babysteps()) {
        sendInKnownModes({babystepCommand(z)}, now);
    }
}

void Driver::prepareToLeave(Time now) {
    if (hasJob() || thermal_.isHoldingPart() || thermal_.isCooling() || worksByItself()) {
        return;
    }
    if (hasOrderedHeat() || heat_.isAnyOn(sequencer_.machine())) {
        thermal_.coolDown(now);
    }
}

bool Driver::worksByItself() const {
    // What looks like a paused card print may be the count that an old one has left.
    const bool heatIsOurs = hasOrderedHeat() || thermal_.isHoldingPart() || thermal_.isCooling();
    return !hasJob() && (activity_.needsHeat() || (activity_.hasCardPrint() && !heatIsOurs));
}

bool Driver::hasOrderedHeat() const {
    const gcode::MachineState commanded = sequencer_.machineAfterQueue();
    return commanded.bedTarget > 0 || std::ranges::max(commanded.nozzleTargets) > 0 ||
           commanded.beam.isOn();
}

void Driver::sendHeatersOffUnchecked() {
    if (!worksByItself()) {
        jobs_.sendHeatersOffUnchecked();
    }
}

// Time, and sending.

void Driver::advance(Time now) {
    Channel& channel = link_.channel();
    activity_.tick(now);
    if (link_.isOnline() && activity_.isTuning()) {
        link_.noteHeard(now);
        channel.expectSilence(now);
    } else if (!hasJob() && activity_.hasCardPrint() &&
               now - streamer_.inFlight().sentAt < kSlowestAnswerInCardPrint) {
        channel.expectDelay(now);
    }
    prompts_.tick(now);
    channel.tick(now);
    if (watchdog_.watch(now)) {
        handshake(now);
    }
    if (const auto halt = thermal_.watch(now)) {
        jobs_.interrupt(halt->reason);
        jobs_.emergencyStop();
    }
    feed(now);
    reporter_.publish(thermal_.isCooling());
    link_.logOutput(now);
    recorder_.record();
}

Time Driver::deadline() const {
    const bool idle = link_.isOnline() && link_.channel().ready();
    if (idle && sequencer_.isSkipping()) {
        return link_.lastHeard();
    }
    return std::min({link_.channel().deadline(), watchdog_.deadline(), prompts_.deadline(),
                     idle ? poller_.deadline(situation()) : kNever});
}

bool Driver::settled() const {
    return !link_.isOnline() || (sequencer_.sendState().queue.empty() &&
                                 (situation().streaming || link_.channel().ready()));
}

Driver::Health Driver::health(Time now) const {
    return {link_.channel().meter().health(now), streamer_.sendsAhead(), position_,
            sequencer_.machine()};
}

void Driver::feed(Time now) {
    if (streamer_.noteResends()) {
        recorder_.outdate();
    }
    if (link_.channel().ready()) {
        onReady(now);
    }
    while (link_.channel().ready() ||
           (streamer_.hasRoomAhead() && now < poller_.deadline(situation()))) {
        const Sequencer::Next* next = nullptr;
        try {
            next = streamer_.peek(!prompts_.firmwareHolds());
        } catch (const std::exception& error) {
            jobs_.stop(JobOutcome::Failed, fmt::format("The job cannot be read: {}", error.what()),
                       now);
            continue;
        }
        if (next == nullptr) {
            if (!link_.channel().ready() || !thermal_.endsPreheat(now)) {
                return;
            }
        } else if (printFaults_.admit(*next)) {
            transmit(*next, now);
        }
    }
}

void Driver::onReady(Time now) {
    streamer_.land();
    prompts_.noteReady();
    if (link_.is(Link::Phase::Handshake)) {
        link_.beginIdentifying();
        sequencer_.enqueue({kAskIdentity, kAskLimits, kAskTemperatures});
        sequencer_.enqueueCheckpoint(Step::Kind::Named);
    }
    if (const auto checkpoint = sequencer_.takeCheckpoint()) {
        reach(*checkpoint, now);
    }
    if (const Capabilities news = firmware_.takeNews(); news != Capabilities{}) {
        reporter_.tell(news);
    }
    if (link_.isOnline() && sequencer_.isBetweenSteps()) {
        poller_.poll(situation(), now);
    }
}

void Driver::reach(const Step& checkpoint, Time now) {
    if (checkpoint.kind == Step::Kind::Named) {
        identify();
    } else if (checkpoint.kind == Step::Kind::Identified) {
        goOnline(now);
    } else if (checkpoint.kind == Step::Kind::Cooled) {
        thermal_.noteCooled();
    } else {
        prompts_.reach(checkpoint, now);
        jobs_.reach(checkpoint.kind, now);
    }
}

void Driver::transmit(const Sequencer::Next& next, Time now) {
    // The last line of defence, and the only one that knows which units the firmware has taken.
    const auto& heat = next.effect.heat;
    if (heat && heat->peak > heat->limitOn(settings_.machine)) {
        jobs_.fail(AlarmKind::TooHot,
                   fmt::format("{} was not sent: it is above the printer's limit of {:g} °C",
                               text::quote(next.command), heat->limitOn(settings_.machine)),
                   now);
        return;
    }
    if (heat) {
        heat_.noteCommand();
    }
    if (!hasJob() && next.effect.move && next.effect.move->filament != 0) {
        jobs_.forgetRetraction();
    }
    streamer_.send(next, now);
    prompts_.noteSent(next, now);
    poller_.noteSent(next, now);
    reporter_.noteSent(next, now);
}

Poller::Situation Driver::situation() const {
    return {.partOnBed = hasJob() || thermal_.isHoldingPart(),
            .streaming = hasJob() && !prompts_.isPaused(),
            .cooling = thermal_.isCooling()};
}

}  // namespace spinneret::serial
