#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "serial/session/card_watch.h"
#include "serial/session/prompts.h"
#include "serial/session/send_state.h"
#include "serial/session/streamer.h"

/// What a Driver writes down before each line leaves, so that another process can go on with the
/// print. With it, a crash is no different from a pulled cable.
namespace spinneret::serial {

/// The small parts of a snapshot.
struct PersistedState {
    Time lastHeard;
    /// How the last job ended, in case its owner died before storing that.
    std::optional<JobEnded> lastEnd;
    Streamer::Caution caution;
    Firmware::Traits traits;
    Prompts::State prompts;
    CardWatch::Count staleCount;
};

struct Snapshot {
    PersistedState persisted;
    HostPrompts::State hostPrompts;
    SendState sendState;
    ResendHistory history;
};

/// Replaces what `out` holds. Of the ledger, it keeps the newest `keptLines` lines.
void encodeSnapshot(const PersistedState& persisted, const HostPrompts::State& hostPrompts,
                    const SendState& sendState, const ResendHistory& history,
                    std::int64_t keptLines, std::string& out);

/// Nothing if the bytes are damaged or from a later release.
std::optional<Snapshot> decodeSnapshot(std::string_view bytes);

}  // namespace spinneret::serial
