#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "serial/session/agenda.h"
#include "serial/session/card_watch.h"
#include "serial/session/prompts.h"
#include "serial/session/streamer.h"

/// What a Driver writes down before each line leaves, so that another process can go on with the
/// print. With it, a crash is no different from a pulled cable.
namespace spinneret::serial {

/// The small parts of a snapshot.
struct Memory {
    Time lastHeard;
    /// How the last job ended, in case its owner died before storing that.
    std::optional<JobEnded> lastEnd;
    Streamer::Caution caution;
    Firmware::Traits traits;
    Prompts::State prompts;
    CardWatch::Count staleCount;
};

struct Snapshot {
    Memory memory;
    Dialogue::State dialogue;
    Agenda agenda;
    Ledger ledger;
};

/// Replaces what `out` holds. Of the ledger, it keeps the newest `keptLines` lines.
void encodeSnapshot(const Memory& memory, const Dialogue::State& dialogue, const Agenda& agenda,
                    const Ledger& ledger, std::int64_t keptLines, std::string& out);

/// Nothing if the bytes are damaged or from a later release.
std::optional<Snapshot> decodeSnapshot(std::string_view bytes);

}  // namespace spinneret::serial
