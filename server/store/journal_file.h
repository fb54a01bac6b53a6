#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>

#include "serial/link/values.h"

namespace spinneret::store {

/// A printer's journal, as a file mapped into memory. Saving is a copy, with no system call: the
/// kernel keeps the pages when the process dies, and writes them to disk in its own time.
///
/// It has two slots that take turns, each with a checksum, so a save that is cut short leaves the
/// one before it.
class JournalFile : public serial::Journal {
public:
    /// Creates the file if needed. Throws std::system_error.
    explicit JournalFile(const std::filesystem::path& path,
                         const std::string& bootId = currentBootId());
    JournalFile(const JournalFile&) = delete;
    JournalFile& operator=(const JournalFile&) = delete;
    ~JournalFile() override;

    void save(std::string_view bytes) override;
    std::optional<Entry> load() override;

    static std::string currentBootId();

private:
    /// A stored format.
    struct Header {
        std::uint64_t sequence = 0;
        std::uint64_t boot = 0;
        std::uint64_t length = 0;
        std::uint64_t checksum = 0;
    };

    std::span<char> slot(std::uint64_t sequence) const;

    char* mapping_ = nullptr;
    std::uint64_t boot_;
    std::uint64_t sequence_ = 0;
};

}  // namespace spinneret::store
