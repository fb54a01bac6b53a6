#include "server/store/data_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <vector>

#include "core/base/error.h"
#include "core/runtime/environment.h"
#include "server/store/embedded.h"

namespace spinneret::store {
namespace {

namespace fs = std::filesystem;

/// Makes the folder and an empty database that only their owner can read, and returns the latter.
fs::path createDatabaseFile(const fs::path& folder) {
    std::error_code error;
    if (fs::create_directories(folder, error)) {
        fs::permissions(folder, fs::perms::owner_all, error);
    }
    fs::path database = folder / DataFolder::kDatabaseName;
    if (!error && !fs::exists(database, error) &&
        !FileDescriptor(
            ::open(database.c_str(), O_CREAT | O_WRONLY | O_CLOEXEC, S_IRUSR | S_IWUSR))) {
        error.assign(errno, std::generic_category());
    }
    if (!error && ::access(database.c_str(), R_OK | W_OK) != 0) {
        error.assign(errno, std::generic_category());
    }
    if (error) {
        throw InputError(
            fmt::format("The data folder {} cannot be used: {}. Name another with --data, or run "
                        "spinneret doctor.",
                        folder.string(), error.message()));
    }
    return database;
}

std::size_t schemaVersion(Database& database) {
    std::int64_t version = 0;
    database.query("PRAGMA user_version", {}, [&](Row& row) { version = row.integer(); });
    return static_cast<std::size_t>(version);
}

std::vector<std::string_view> listMigrations() {
    std::vector<std::string_view> migrations;
    for (const EmbeddedFile& file : embeddedFiles()) {
        if (file.name.starts_with("migrations/")) {
            migrations.push_back(file.content);
        }
    }
    return migrations;
}

/// If it is ever put back, other things will have been printed. So nothing in it starts by itself.
void keepCopy(Database& database, const fs::path& path) {
    database.copyTo(path);
    Database(path).runScript(
        "UPDATE printers SET bed_clear = 0;"
        "UPDATE jobs SET state = 'interrupted' WHERE state IN ('printing', 'paused')");
}

/// The schema's version is the number of files from migrations/ that have been run on it.
void migrate(Database& database, const fs::path& folder) {
    const std::vector<std::string_view> migrations = listMigrations();
    const std::size_t found = schemaVersion(database);
    if (found > migrations.size()) {
        throw InputError(fmt::format(
            "The data in {} is from a newer Spinneret (format {}; this one knows {}). Upgrade it.",
            folder.string(), found, migrations.size()));
    }
    database.runScript("PRAGMA journal_mode = WAL");
    if (found == migrations.size()) {
        return;
    }
    if (found > 0) {
        keepCopy(database, folder / fmt::format("spinneret.format-{}.db", found));
    }
    database.transaction([&] {
        for (std::size_t done = schemaVersion(database); done < migrations.size(); ++done) {
            database.runScript(std::string(migrations[done]));
            database.runScript(fmt::format("PRAGMA user_version = {}", done + 1));
        }
    });
}

}  // namespace

DataFolder::DataFolder(const fs::path& path) : path_(path), database_(createDatabaseFile(path)) {
    // Two first starts at once would race to switch the journal, which SQLite does not wait for.
    const FileDescriptor folder(::open(path_.c_str(), O_RDONLY | O_CLOEXEC));
    ::flock(folder.get(), LOCK_EX);
    migrate(database_, path_);
}

std::size_t DataFolder::newestFormat() {
    return listMigrations().size();
}

fs::path DataFolder::defaultPath() {
    return xdgFolder("XDG_DATA_HOME", ".local/share");
}

void DataFolder::claim() {
    const fs::path lockPath = path_ / "daemon.lock";
    lock_ =
        FileDescriptor(::open(lockPath.c_str(), O_CREAT | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR));
    if (!lock_) {
        throw InputError(
            fmt::format("{} cannot be written: {}.", lockPath.string(), describeErrno()));
    }
    if (::flock(lock_.get(), LOCK_EX | LOCK_NB) != 0) {
        throw InputError(fmt::format(
            "Another Spinneret is serving from {}. Stop it, or name another folder with --data.",
            path_.string()));
    }
    fs::remove_all(incoming());
    fs::create_directory(incoming());
    fs::create_directory(jobs());
    fs::create_directory(timelapses());
    contents().sweep(database_);
    fs::create_directory(journal(0).parent_path());
}

}  // namespace spinneret::store
