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
        streamer_.restore({.cautious = snapshot->persisted.caution.cautious});
        lastEnd_ = entry->stale ? std::nullopt : snapshot->persisted.lastEnd;
        sequencer_.activeOutputs() = snapshot->sendState.activeOutputs;
        activity_.card().restore(snapshot->persisted.staleCount);
    }
}

Recorder::Found Recorder::restore(std::int64_t job, std::shared_ptr<SeekableSource> source) {
    const auto entry = journal_ ? journal_->load() : std::nullopt;
    auto snapshot = entry ? decodeSnapshot(entry->bytes) : std::nullopt;
    const bool running = snapshot && snapshot->sendState.job && snapshot->sendState.job->id == job;
    if (!running && (!snapshot || entry->stale)) {
        return Found::Nothing;
    }
    const PersistedState& persisted = snapshot->persisted;
    lastEnd_ = persisted.lastEnd;
    if (!running) {
        return Found::NotRunning;
    }
    firmware_.restore(persisted.traits);
    link_.noteHeard(persisted.lastHeard);
    link_.channel().restore(snapshot->history);
    sequencer_.restore(std::move(snapshot->sendState), std::move(source));
    streamer_.restore(persisted.caution);
    streamer_.assumeNewestInFlight();
    prompts_.restore(persisted.prompts, std::move(snapshot->hostPrompts));
    return entry->stale ? Found::RunningBeforeReboot : Found::Running;
}

void Recorder::record() {
    const SendState& sendState = sequencer_.sendState();
    const CardWatch::Count& count = activity_.card().stale();
    const bool changed =
        outdated_ || sendState.activeOutputs != recordedLeftovers_ || count != recordedCount_;
    if (!journal_ || !(changed || sendState.job)) {
        return;
    }
    outdated_ = false;
    recordedLeftovers_ = sendState.activeOutputs;
    recordedCount_ = count;

    const PersistedState persisted{link_.lastHeard(),  lastEnd_,         streamer_.caution(),
                                   firmware_.traits(), prompts_.state(), count};
    const ResendHistory& history = link_.channel().history();
    const auto fitsWith = [&](std::int64_t keptLines) {
        encodeSnapshot(persisted, prompts_.hostPrompts().state(), sendState, history, keptLines,
                       bytes_);
        return bytes_.size() <= Journal::kLargestSnapshot;
    };
    const bool rewinds = firmware_.profile().wire.rewinds || history.beforePause;
    const bool fits =
        (rewinds && fitsWith(SentLines::kCapacity)) || fitsWith(ResendHistory::kRecentLines);
    // An empty record makes the next process ask a person, where an old one would mislead it.
    journal_->save(fits ? std::string_view(bytes_) : std::string_view(""));
}

}  // namespace spinneret::serial
