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
    each(state.position, state.shift, state.located, state.highestPlastic, state.extruderPosition,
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

void fields(auto& each, Is<Detour> auto& detour) {
    each(detour.wanted, detour.ceiling, detour.loading);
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
        each(job.labels.role, job.labels.numbered, job.labels.commented, job.detour);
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

void fields(auto& each, Is<Memory> auto& memory) {
    each(memory.lastHeard, memory.lastEnd, memory.caution.cautious, memory.caution.resentInJob,
         memory.traits.emergencyParser);
    if (each.format >= 4) {
        each(memory.traits.detected, memory.traits.reportsUnknown, memory.traits.lacksBabystep,
             memory.traits.lacksOwnPause, memory.prompts, memory.staleCount.bytes,
             memory.staleCount.size);
    }
}

void fields(auto& each, Is<Question> auto& question) {
    each(question.text, question.choices);
}

void fields(auto& each, Is<Dialogue::State> auto& dialogue) {
    each(dialogue.wait, dialogue.prompt, dialogue.reason);
}

void fields(auto& each, Is<Leftovers> auto& leftovers) {
    each(leftovers.shutdownArmed, leftovers.softEndstopsLifted, leftovers.beam,
         leftovers.inlineBeam, leftovers.coolant, leftovers.otherFans);
}

void fields(auto& each, Is<Agenda> auto& agenda) {
    each(agenda.machine, agenda.queue, agenda.job);
    if (each.format >= 4) {
        each(agenda.leftovers);
    }
}

/// Only for reading. The writer leaves older lines out.
void fields(auto& each, Is<Ledger> auto& ledger) {
    each(ledger.confirmed, ledger.lines);
    if (each.format >= 4) {
        each(ledger.beforePause);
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

    void write(const Ledger& ledger) {
        const std::int64_t kept = ledger.beforePause ? Ledger::kRecentLines : keptLines_;
        write(ledger.confirmed);
        write(ledger.lines, kept);
        write(ledger.beforePause.has_value());
        if (ledger.beforePause) {
            write(*ledger.beforePause, keptLines_);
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
        const auto ring = next<std::array<std::string, Ledger::kRecentLines>>();
        lines = SentLines(std::max<std::int64_t>(number - Ledger::kRecentLines + 1, 1));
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
    Agenda& agenda = snapshot.agenda;
    agenda.leftovers.shutdownArmed = true;
    inferExtruderMode(agenda.machine);
    if (!agenda.job) {
        return;
    }
    JobPlace& job = *agenda.job;
    job.nozzleTargets = job.pausedAt.value_or(agenda.machine).nozzleTargets;
    if (job.pausedAt) {
        inferExtruderMode(*job.pausedAt);
    }
    if (job.detour) {
        inferExtruderMode(job.detour->wanted);
    }
    // A pause that has not been sent yet needs the checkpoint that follows it now.
    for (Step& step : agenda.queue) {
        if (gcode::pauseIn(gcode::Command(step.command)) != gcode::Pause::None) {
            step = {Step::Kind::Command, step.command, 0, true};
        }
    }
    const SentLines& lines = snapshot.ledger.lines;
    snapshot.memory.prompts.sent = gcode::pauseIn(gcode::Command(lines.at(lines.newest())));
}

}  // namespace

void encodeSnapshot(const Memory& memory, const Dialogue::State& dialogue, const Agenda& agenda,
                    const Ledger& ledger, std::int64_t keptLines, std::string& out) {
    out.clear();
    Writer write(out, keptLines);
    write(kFormat, memory, dialogue, agenda, ledger);
}

std::optional<Snapshot> decodeSnapshot(std::string_view bytes) {
    Reader read(bytes);
    read(read.format);
    if (read.format < 1 || read.format > kFormat) {
        return std::nullopt;
    }
    Snapshot snapshot;
    read(snapshot.memory, snapshot.dialogue, snapshot.agenda, snapshot.ledger);
    if (!read.readExactlyAll()) {
        return std::nullopt;
    }
    if (read.format < 4) {
        complete(snapshot);
    }
    return snapshot;
}

}  // namespace spinneret::serial
