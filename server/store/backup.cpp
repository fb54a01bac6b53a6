#include "server/store/backup.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <map>
#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/compression/damage.h"
#include "core/compression/zip.h"
#include "core/compression/zip_writer.h"
#include "server/model/json.h"
#include "server/store/data_folder.h"

namespace spinneret::store {
namespace {

// A stored format. It lists each file as {path}, or as {path, same} where it is an earlier one
// again.
constexpr const char* kManifest = "backup.json";
constexpr int kBackupFormat = 1;

/// Journals are left out: a snapshot from another day must never steer a printer.
constexpr std::array kKeptFolders{"jobs", "contents", "timelapses"};

bool isPlainPart(const fs::path& part) {
    const std::string& name = part.native();
    return !name.empty() && name.front() != '.' && std::ranges::all_of(name, [](char c) {
        return text::isLetter(c) || text::isDigit(c) || c == '-' || c == '_' || c == '.';
    });
}

bool isKept(const fs::path& path) {
    const auto parts = std::distance(path.begin(), path.end());
    return path == DataFolder::kDatabaseName ||
           (std::ranges::all_of(path, isPlainPart) &&
            parts == (parts > 0 && *path.begin() == "jobs" ? 3 : 2) &&
            std::ranges::count(kKeptFolders, path.begin()->native()) > 0);
}

/// Empty if it has gone, or is a file. Any other failure throws.
fs::directory_iterator entriesOf(const fs::path& folder) {
    std::error_code error;
    fs::directory_iterator entries(folder, error);
    if (error && error != std::errc::no_such_file_or_directory &&
        error != std::errc::not_a_directory) {
        throw InputError(fmt::format("cannot read {}: {}", folder.string(), error.message()));
    }
    return entries;
}

/// A link keeps a file's bytes, even if the daemon deletes or replaces it.
void holdFiles(const fs::path& folder, const fs::path& held) {
    const auto hold = [&](const fs::path& path) {
        const fs::path within = path.lexically_relative(folder);
        if (isKept(within) && fs::symlink_status(path).type() == fs::file_type::regular &&
            path.extension() != ".mjpeg" && !fs::exists(held / within)) {
            fs::create_directories((held / within).parent_path());
            try {
                linkOrCopy(path, held / within);
            } catch (const std::exception&) {
                if (fs::exists(path)) {
                    throw;
                }
            }
        }
    };
    for (const char* name : kKeptFolders) {
        for (const fs::directory_entry& entry : entriesOf(folder / name)) {
            hold(entry.path());
            for (const fs::directory_entry& inner : entriesOf(entry.path())) {
                hold(inner.path());
            }
        }
    }
}

/// Copies of a job share one file, and still do once they are restored.
Json listFiles(const fs::path& held) {
    Json files = Json::array();
    std::map<ino_t, std::string> firstPaths;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(held)) {
        struct stat facts {};
        if (entry.is_regular_file() && ::stat(entry.path().c_str(), &facts) == 0) {
            const std::string path = entry.path().lexically_relative(held);
            const auto [first, isNew] = firstPaths.try_emplace(facts.st_ino, path);
            files.push_back(isNew ? Json{{"path", path}}
                                  : Json{{"path", path}, {"same", first->second}});
        }
    }
    return files;
}

void pack(const fs::path& held, const Json& files, const fs::path& archive) {
    AtomicFile output(archive, fs::perms::owner_read | fs::perms::owner_write);
    compression::ZipWriter zip(output);
    StringSource manifest(dumpJson({{"format", kBackupFormat}, {"files", files}}));
    zip.deflate(kManifest, manifest);
    for (const Json& file : files) {
        if (const std::string path = file.at("path"); !file.contains("same")) {
            FileSource source(held / path);
            zip.deflate(path, source);
        }
    }
    zip.finish();
    output.commitDurably();
}

/// Whatever an entry claims to be, it becomes a plain file, at a path that a data folder can have.
std::size_t unpack(const std::string& archive, const fs::path& into) {
    const compression::Zip zip(std::make_unique<FileSource>(archive), archive);
    std::map<std::string, const compression::Zip::Entry*> entries;
    for (const compression::Zip::Entry& entry : zip.entries()) {
        entries[entry.name] = &entry;
    }
    if (!entries.contains(kManifest)) {
        throw InputError(archive + " is not a backup of Spinneret.");
    }
    const Json manifest =
        parseJson(readUpTo(*zip.open(*entries[kManifest]), limits::kModelBytes), SIZE_MAX);
    if (manifest.at("format") != kBackupFormat) {
        throw InputError(archive + " is from a newer Spinneret. Upgrade this one.");
    }
    for (const Json& file : manifest.at("files")) {
        const std::string path = file.at("path");
        const std::string source = file.value("same", path);
        const auto entry = entries.find(text::toLower(source));
        if (!isKept(path) || !isKept(source) || entry == entries.end()) {
            compression::refuseDamaged(
                archive,
                fmt::format("{} is missing, or has no place in a data folder", text::quote(path)));
        }
        fs::create_directories((into / path).parent_path());
        if (source != path) {
            linkOrCopy(into / source, into / path);
            continue;
        }
        requireRoom(into, entry->second->size);
        AtomicFile restored(into / path);
        copyAll(*zip.open(*entry->second), restored);
        restored.commitDurably();
    }
    if (!fs::exists(into / DataFolder::kDatabaseName)) {
        compression::refuseDamaged(archive, "it has no database");
    }
    return manifest.at("files").size();
}

/// Waits for another backup, and removes what one that was broken off has left.
FileDescriptor claimScratch(const fs::path& scratch) {
    requireOwner(scratch.parent_path());
    fs::create_directory(scratch);
    FileDescriptor lock(::open(scratch.c_str(), O_RDONLY | O_CLOEXEC));
    ::flock(lock.get(), LOCK_EX);
    for (const fs::directory_entry& left : entriesOf(scratch)) {
        fs::remove_all(left.path());
    }
    return lock;
}

/// A copy of a ruined database must not take the place of the last good backup.
void requireSound(const fs::path& copy) {
    Database database(copy);
    bool isEmpty = true;
    database.query("SELECT 1 FROM sqlite_schema", {}, [&](Row&) { isEmpty = false; });
    if (isEmpty || !database.findDamage().empty()) {
        throw InputError("The database is empty or damaged, so no backup is written.");
    }
}

}  // namespace

void requireOwner(const fs::path& path) {
    struct stat facts {};
    if (::stat(path.c_str(), &facts) == 0 && facts.st_uid != ::geteuid()) {
        throw InputError(fmt::format(
            "{0} belongs to another user. Run this as the server's user (sudo -u '#{1}'), or give "
            "it to this one with chown -R.",
            path.string(), facts.st_uid));
    }
}

std::size_t backUp(const fs::path& folder, const fs::path& archive) {
    if (!fs::exists(folder / DataFolder::kDatabaseName)) {
        throw InputError(folder.string() +
                         " holds no data of Spinneret. Name its folder with --data.");
    }
    const fs::path target = fs::weakly_canonical(fs::absolute(archive));
    const fs::path within = target.lexically_relative(fs::canonical(folder));
    if (*within.begin() != "..") {
        throw InputError(archive.string() +
                         " would lie in the data folder. Name a place outside it.");
    }
    const fs::path scratch = folder / "backup";
    const FileDescriptor lock = claimScratch(scratch);
    // Files are held before and after the database is copied, so that it names none that is
    // missing.
    const TemporaryFolder held(scratch);
    holdFiles(folder, held.path());
    Database(folder / DataFolder::kDatabaseName).copyTo(held.path() / DataFolder::kDatabaseName);
    requireSound(held.path() / DataFolder::kDatabaseName);
    holdFiles(folder, held.path());
    const Json files = listFiles(held.path());
    pack(held.path(), files, archive);
    return files.size();
}

std::size_t restore(const fs::path& archive, const fs::path& folder) {
    fs::create_directories(folder);
    requireOwner(folder);
    const auto isOwn = [](const fs::directory_entry& entry) {
        return entry.path().filename() != "lost+found";
    };
    if (std::ranges::any_of(entriesOf(folder), isOwn)) {
        throw InputError(
            folder.string() +
            " is not empty. Stop the server and move it aside, or name another with --data.");
    }
    const TemporaryFolder staged(folder);
    std::size_t count = 0;
    try {
        count = unpack(archive, staged.path());
    } catch (const Json::exception&) {
        compression::refuseDamaged(archive.string(), "its list of files cannot be read");
    }
    {
        DataFolder data(staged.path());
        if (const std::string damage = data.database().findDamage(); !damage.empty()) {
            compression::refuseDamaged(archive.string(), "its database has a fault: " + damage);
        }
        // What has been printed since is not known.
        data.database().run("UPDATE printers SET bed_clear = 0");
    }
    for (const char* name : kKeptFolders) {
        fs::create_directory(staged.path() / name);
        fs::rename(staged.path() / name, folder / name);
    }
    fs::rename(staged.path() / DataFolder::kDatabaseName, folder / DataFolder::kDatabaseName);
    syncPath(folder);
    return count;
}

}  // namespace spinneret::store
