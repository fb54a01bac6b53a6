#pragma once

#include <filesystem>
#include <string>

#include "core/runtime/file_descriptor.h"
#include "server/store/blob_store.h"
#include "server/store/database.h"

namespace spinneret::store {

/// Everything that Spinneret keeps:
///
///     spinneret.db      printers, jobs, users and keys
///     jobs/<folder>/    a job's inputs and its G-code
///     contents/<hash>   each uploaded G-code, once
///     cache/            prepared G-code and analyses, which can all be made again
///     journals/<id>     how far each printer's job has been sent
///     timelapses/       pictures and videos, by job
///     incoming/         uploads that are not jobs yet
class DataFolder {
public:
    static constexpr const char* kDatabaseName = "spinneret.db";

    /// The one that this release stores.
    static std::size_t newestFormat();

    /// Creates the folder if needed, and brings its database up to date, after a copy of it as it
    /// was. Throws InputError if a newer release has written it.
    explicit DataFolder(const std::filesystem::path& path);

    /// $XDG_DATA_HOME/spinneret, or ~/.local/share/spinneret.
    static std::filesystem::path defaultPath();

    /// Takes the folder for one daemon, and clears away what a crash left half-written. Throws
    /// InputError if another daemon has it.
    void claim();

    Database& database() {
        return database_;
    }

    std::filesystem::path incoming() const {
        return path_ / "incoming";
    }

    std::filesystem::path jobs() const {
        return path_ / "jobs";
    }

    std::filesystem::path cache() const {
        return path_ / "cache";
    }

    std::filesystem::path timelapses() const {
        return path_ / "timelapses";
    }

    BlobStore contents() const {
        return BlobStore(path_ / "contents");
    }

    std::filesystem::path journal(std::int64_t printer) const {
        return path_ / "journals" / std::to_string(printer);
    }

private:
    std::filesystem::path path_;
    Database database_;
    FileDescriptor lock_;
};

}  // namespace spinneret::store
