#include "serial/session/recorder.h"

#include <utility>

namespace spinneret::serial {

Recorder::Recorder(std::shared_ptr<Journal> journal, Firmware& firmware, Link& link,
                   Sequencer& sequencer, Streamer& streamer, Prompts& prompts,
                   LocalActivity& activity)
    : journal_(std::move(journal)),
      firmware_(firmware),
      link_(link),
      sequencer_(sequencer),
      streamer_(streamer),
      prompts_(prompts),
      activity_(activity) {
    const auto entry = journal_ ? journal_->load() : std::nullopt;
    if (const auto snapshot = entry ? decodeSnapshot(entry->bytes) : std::nullopt) {
        streamer_.restore({.cautious = snapshot->memory.caution.cautious});
        lastEnd_ = entry->stale ? std::nullopt : snapshot->memory.lastEnd;
        sequencer_.leftovers() = snapshot->agenda.leftovers;
        activity_.card().restore(snapshot->memory.staleCount);
    }
}

Recorder::Found Recorder::restore(std::int64_t job, std::shared_ptr<SeekableSource> source) {
    const auto entry = journal_ ? journal_->load() : std::nullopt;
    auto snapshot = entry ? decodeSnapshot(entry->bytes) : std::nullopt;
    const bool running = snapshot && snapshot->agenda.job && snapshot->agenda.job->id == job;
    if (!running && (!snapshot || entry->stale)) {
        return Found::Nothing;
    }
    const Memory& memory = snapshot->memory;
    lastEnd_ = memory.lastEnd;
    if (!running) {
        return Found::NotRunning;
    }
    firmware_.restore(memory.traits);
    link_.noteHeard(memory.lastHeard);
    link_.channel().restore(snapshot->ledger);
    sequencer_.restore(std::move(snapshot->agenda), std::move(source));
    streamer_.restore(memory.caution);
    streamer_.assumeNewestInFlight();
    prompts_.restore(memory.prompts, std::move(snapshot->dialogue));
    return entry->stale ? Found::RunningBeforeReboot : Found::Running;
}

void Recorder::record() {
    const Agenda& agenda = sequencer_.agenda();
    const CardWatch::Count& count = activity_.card().stale();
    const bool changed =
        outdated_ || agenda.leftovers != recordedLeftovers_ || count != recordedCount_;
    if (!journal_ || !(changed || agenda.job)) {
        return;
    }
    outdated_ = false;
    recordedLeftovers_ = agenda.leftovers;
    recordedCount_ = count;

    const Memory memory{link_.lastHeard(),  lastEnd_,         streamer_.caution(),
                        firmware_.traits(), prompts_.state(), count};
    const Ledger& ledger = link_.channel().ledger();
    const auto fitsWith = [&](std::int64_t keptLines) {
        encodeSnapshot(memory, prompts_.dialogue().state(), agenda, ledger, keptLines, bytes_);
        return bytes_.size() <= Journal::kLargestSnapshot;
    };
    const bool rewinds = firmware_.profile().wire.rewinds || ledger.beforePause;
    const bool fits = (rewinds && fitsWith(SentLines::kCapacity)) || fitsWith(Ledger::kRecentLines);
    // An empty record makes the next process ask a person, where an old one would mislead it.
    journal_->save(fits ? std::string_view(bytes_) : std::string_view(""));
}

}  // namespace spinneret::serial
