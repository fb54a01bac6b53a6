#include "serial/session/snapshot.h"

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstring>
#include <type_traits>

namespace spinneret::serial {
namespace {

/// A later release must read this format, because an upgrade can come in mid-print. To change it,
/// raise the number and keep a reader for the old one.
constexpr std::uint8_t kFormat = 4;

constexpr std::int64_t kHighestLineNumber = std::int64_t{1} << 60;

static_assert(std::endian::native == std::endian::little);

template <typename T>
concept Scalar = std::is_arithmetic_v<T> || std::is_enum_v<T>;

template <typename T>
concept List = std::same_as<T, std::deque<Step>> || std::same_as<T, std::vector<std::string>>;

/// T is U, const or not, so that one list of fields serves for writing and for reading.
template <typename T, typename U>
concept Is = std::same_as<std::remove_const_t<T>, U>;

void fields(auto& each, Is<Vec3> auto& point) {
    each(point.x, point.y, point.z);
}

void fields(auto& each, Is<gcode::Beam> auto& beam) {
    each(beam.code, beam.isInline, beam.powerWord, beam.power);
}

void fields(auto& each, Is<gcode::MachineState> auto& state) {
    each(state.position, state.shift, state.located, state.highestExtrusion, state.extruderPosition,
         state.mmPerMinute, state.relativeMoves, state.relativeExtrusion, state.inches,
         state.temperatureUnit, state.tool, state.nozzleTargets, state.bedTarget,
         state.chamberTarget, state.fan, state.speedFactor, state.levelling);
    if (each.format >= 2) {
        each(state.flowFactor, state.filamentPerE, state.retracted, state.lastRetraction,
             state.firmwareRetracted, state.usesFirmwareRetraction, state.savedSpeedFactor);
    }
    if (each.format >= 3) {
        each(state.rotary, state.rotaryShift);
    }
    if (each.format >= 4) {
        each(state.extruderRule, state.extruderSetRelative, state.axesSetLast, state.sharesNozzle,
             state.otherFans, state.beam, state.coolant, state.coldestExtrusion,
             state.extrudesCold);
    }
}

void fields(auto& each, Is<SkippedMoves> auto& skippedMoves) {
    each(skippedMoves.wanted, skippedMoves.ceiling, skippedMoves.loading);
}

void fields(auto& each, Is<Step> auto& step) {
    each(step.kind, step.command, step.seconds);
    if (each.format >= 4) {
        each(step.fromJob);
    }
}

void fields(auto& each, Is<Suspension> auto& suspension) {
    each(suspension.machine, suspension.queue);
}

void fields(auto& each, Is<JobPlace> auto& job) {
    each(job.id, job.position.offset, job.position.line, job.position.afterCarriageReturn);
    if (each.format == 1) {
        double unusedSeconds = 0;
        each(unusedSeconds);
    }
    each(job.allSent, job.pausedAt, job.parked);
    if (each.format >= 2) {
        each(job.labels.role, job.labels.numbered, job.labels.commented, job.skippedMoves);
    }
    if (each.format >= 4) {
        each(job.tooColdToRetract, job.afterPause, job.suspension, job.nozzleTargets,
             job.awaitedHeat, job.motionEnded);
    }
}

void fields(auto& each, Is<JobEnded> auto& end) {
    each(end.job, end.outcome, end.reason, end.line, end.z);
    if (each.format >= 4) {
        each(end.retracted);
    }
}

void fields(auto& each, Is<Prompts::State> auto& prompts) {
    each(prompts.sent, prompts.waited, prompts.refused, prompts.saysBusy, prompts.silent,
         prompts.breakFailed, prompts.resuming, prompts.resumeFailed, prompts.pausesAgain);
}

void fields(auto& each, Is<PersistedState> auto& persisted) {
    each(persisted.lastHeard, persisted.lastEnd, persisted.caution.cautious,
         persisted.caution.resentInJob, persisted.traits.emergencyParser);
    if (each.format >= 4) {
        each(persisted.traits.detected, persisted.traits.reportsUnknown,
             persisted.traits.lacksBabystep, persisted.traits.lacksOwnPause, persisted.prompts,
             persisted.staleCount.bytes, persisted.staleCount.size);
    }
}

void fields(auto& each, Is<Question> auto& question) {
    each(question.text, question.choices);
}

void fields(auto& each, Is<HostPrompts::State> auto& hostPrompts) {
    each(hostPrompts.wait, hostPrompts.prompt, hostPrompts.reason);
}

void fields(auto& each, Is<ActiveOutputs> auto& activeOutputs) {
    each(activeOutputs.shutdownArmed, activeOutputs.softEndstopsLifted, activeOutputs.beam,
         activeOutputs.inlineBeam, activeOutputs.coolant, activeOutputs.otherFans);
}

void fields(auto& each, Is<SendState> auto& sendState) {
    each(sendState.machine, sendState.queue, sendState.job);
    if (each.format >= 4) {
        each(sendState.activeOutputs);
    }
}

/// Only for reading. The writer leaves older lines out.
void fields(auto& each, Is<ResendHistory> auto& history) {
    each(history.confirmed, history.lines);
    if (each.format >= 4) {
        each(history.beforePause);
    }
}

class Writer {
public:
    static constexpr std::uint8_t format = kFormat;

    Writer(std::string& out, std::int64_t keptLines) : out_(out), keptLines_(keptLines) {}

    void operator()(const auto&... values) {
        (write(values), ...);
    }

private:
    template <typename T>
    void write(const T& value) {
        if constexpr (Scalar<T>) {
            out_.append(reinterpret_cast<const char*>(&value), sizeof value);
        } else {
            fields(*this, value);
        }
    }

    void write(const Time& time) {
        write(std::int64_t{std::chrono::nanoseconds(time.time_since_epoch()).count()});
    }

    void write(const std::string& text) {
        write(static_cast<std::uint32_t>(text.size()));
        out_ += text;
    }

    void write(const ResendHistory& history) {
        const std::int64_t kept = history.beforePause ? ResendHistory::kRecentLines : keptLines_;
        write(history.confirmed);
        write(history.lines, kept);
        write(history.beforePause.has_value());
        if (history.beforePause) {
            write(*history.beforePause, keptLines_);
        }
    }

    void write(const SentLines& lines, std::int64_t kept) {
        const std::int64_t first = std::max(lines.oldest(), lines.newest() - kept + 1);
        write(first);
        write(static_cast<std::uint32_t>(lines.newest() - first + 1));
        for (std::int64_t number = first; number <= lines.newest(); ++number) {
            write(lines.at(number));
        }
    }

    void write(const List auto& list) {
        write(static_cast<std::uint32_t>(list.size()));
        for (const auto& item : list) {
            write(item);
        }
    }

    template <typename T, std::size_t Count>
    void write(const std::array<T, Count>& values) {
        for (const T& value : values) {
            write(value);
        }
    }

    template <typename T>
    void write(const std::optional<T>& value) {
        write(value.has_value());
        if (value) {
            write(*value);
        }
    }

    std::string& out_;
    std::int64_t keptLines_;
};

class Reader {
public:
    std::uint8_t format = 0;

    explicit Reader(std::string_view bytes) : rest_(bytes) {}

    void operator()(auto&... values) {
        (read(values), ...);
    }

    bool readExactlyAll() const {
        return !overrun_ && rest_.empty();
    }

private:
    std::string_view take(std::size_t count) {
        overrun_ = overrun_ || count > rest_.size();
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(taken.size());
        return taken;
    }

    template <typename T>
    T next() {
        T value{};
        read(value);
        return value;
    }

    template <typename T>
    void read(T& value) {
        if constexpr (Scalar<T>) {
            const std::string_view bytes = take(sizeof value);
            std::memcpy(&value, bytes.data(), bytes.size());
        } else {
            fields(*this, value);
        }
    }

    void read(Time& time) {
        time = Time(std::chrono::nanoseconds(next<std::int64_t>()));
    }

    void read(std::string& text) {
        text = take(next<std::uint32_t>());
    }

    void read(SentLines& lines) {
        const auto number = std::clamp<std::int64_t>(next<std::int64_t>(), 0, kHighestLineNumber);
        if (format >= 4) {
            lines = SentLines(std::max<std::int64_t>(number, 1));
            for (const std::string& line : next<std::vector<std::string>>()) {
                lines.add(line);
            }
            return;
        }
        // The number is the newest line's, and each line lies at its own modulo 16.
        const auto ring = next<std::array<std::string, ResendHistory::kRecentLines>>();
        lines = SentLines(std::max<std::int64_t>(number - ResendHistory::kRecentLines + 1, 1));
        while (lines.newest() < number) {
            lines.add(ring.at(static_cast<std::size_t>(lines.newest() + 1) % ring.size()));
        }
    }

    void read(List auto& list) {
        for (auto left = next<std::uint32_t>(); left > 0 && !overrun_; --left) {
            read(list.emplace_back());
        }
    }

    template <typename T, std::size_t Count>
    void read(std::array<T, Count>& values) {
        for (T& value : values) {
            read(value);
        }
    }

    template <typename T>
    void read(std::optional<T>& value) {
        if (next<std::uint8_t>() != 0) {
            value = next<T>();
        }
    }

    std::string_view rest_;
    bool overrun_ = false;
};

void inferExtruderMode(gcode::MachineState& state) {
    state.axesSetLast = state.relativeMoves && state.relativeExtrusion;
    state.extruderSetRelative = state.relativeExtrusion && !state.relativeMoves;
}

/// Works out what format 4 has added. Earlier releases armed the shutdown on any firmware.
void complete(Snapshot& snapshot) {
    SendState& sendState = snapshot.sendState;
    sendState.activeOutputs.shutdownArmed = true;
    inferExtruderMode(sendState.machine);
    if (!sendState.job) {
        return;
    }
    JobPlace& job = *sendState.job;
    job.nozzleTargets = job.pausedAt.value_or(sendState.machine).nozzleTargets;
    if (job.pausedAt) {
        inferExtruderMode(*job.pausedAt);
    }
    if (job.skippedMoves) {
        inferExtruderMode(job.skippedMoves->wanted);
    }
    // A pause that has not been sent yet needs the checkpoint that follows it now.
    for (Step& step : sendState.queue) {
        if (gcode::pauseIn(gcode::Command(step.command)) != gcode::Pause::None) {
            step = {Step::Kind::Command, step.command, 0, true};
        }
    }
    const SentLines& lines = snapshot.history.lines;
    snapshot.persisted.prompts.sent = gcode::pauseIn(gcode::Command(lines.at(lines.newest())));
}

}  // namespace

void encodeSnapshot(const PersistedState& persisted, const HostPrompts::State& hostPrompts,
                    const SendState& sendState, const ResendHistory& history,
                    std::int64_t keptLines, std::string& out) {
    out.clear();
    Writer write(out, keptLines);
    write(kFormat, persisted, hostPrompts, sendState, history);
}

std::optional<Snapshot> decodeSnapshot(std::string_view bytes) {
    Reader read(bytes);
    read(read.format);
    if (read.format < 1 || read.format > kFormat) {
        return std::nullopt;
    }
    Snapshot snapshot;
    read(snapshot.persisted, snapshot.hostPrompts, snapshot.sendState, snapshot.history);
    if (!read.readExactlyAll()) {
        return std::nullopt;
    }
    if (read.format < 4) {
        complete(snapshot);
    }
    return snapshot;
}

}  // namespace spinneret::serial
