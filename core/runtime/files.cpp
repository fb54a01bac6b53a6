#include "core/runtime/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/runtime/errors.h"
#include "core/runtime/secrets.h"
#include "core/text/strings.h"

namespace spinneret {
namespace {

constexpr std::uint64_t kPrefetchBytes = limits::kMiB;

[[noreturn]] void failTo(std::string_view action, const fs::path& path) {
    throw std::system_error(errno, std::generic_category(),
                            fmt::format("cannot {} {}", action, path.string()));
}

FileDescriptor openToRead(const fs::path& path) {
    FileDescriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file) {
        failTo("read", path);
    }
    return file;
}

fs::path folderOf(const fs::path& path) {
    return path.has_parent_path() ? path.parent_path() : ".";
}

}  // namespace

FileSource::FileSource(fs::path path) : path_(std::move(path)), file_(openToRead(path_)) {}

std::size_t FileSource::read(std::span<char> buffer) {
    // The kernel fetches well ahead in the background, so a busy disk does not hold up a print.
    if (offset_ + kPrefetchBytes / 2 > prefetchedTo_) {
        ::posix_fadvise(file_.get(), static_cast<off_t>(offset_), kPrefetchBytes,
                        POSIX_FADV_WILLNEED);
        prefetchedTo_ = offset_ + kPrefetchBytes;
    }
    const ssize_t count = TEMP_FAILURE_RETRY(::read(file_.get(), buffer.data(), buffer.size()));
    if (count < 0) {
        failTo("read", path_);
    }
    offset_ += static_cast<std::uint64_t>(count);
    return static_cast<std::size_t>(count);
}

void FileSource::seek(std::uint64_t offset) {
    if (::lseek(file_.get(), static_cast<off_t>(offset), SEEK_SET) < 0) {
        failTo("seek in", path_);
    }
    offset_ = offset;
    prefetchedTo_ = offset;
}

std::uint64_t FileSource::size() const {
    struct stat status {};
    if (::fstat(file_.get(), &status) != 0) {
        failTo("measure", path_);
    }
    return static_cast<std::uint64_t>(status.st_size);
}

void requireWanted(const std::stop_token& stop) {
    if (stop.stop_requested()) {
        throw InputError("The job was cancelled.");
    }
}

std::size_t StoppableFile::read(std::span<char> buffer) {
    requireWanted(stop_);
    return FileSource::read(buffer);
}

void DescriptorSink::write(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = TEMP_FAILURE_RETRY(::write(descriptor_, bytes.data(), bytes.size()));
        if (count < 0) {
            failTo("write", name_);
        }
        bytes.remove_prefix(static_cast<std::size_t>(count));
    }
}

AtomicFile::AtomicFile(fs::path path, fs::perms permissions)
    : path_(std::move(path)),
      draft_(folderOf(path_) / (".draft-" + secrets::randomToken())),
      file_(::open(folderOf(path_).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC,
                   static_cast<mode_t>(permissions))) {
    if (!file_) {
        unnamed_ = false;
        file_ = FileDescriptor(::open(draft_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC,
                                      static_cast<mode_t>(permissions)));
    }
    if (!file_) {
        failTo("write", path_);
    }
}

AtomicFile::~AtomicFile() {
    ::unlink(draft_.c_str());
}

void AtomicFile::write(std::string_view bytes) {
    DescriptorSink(file_.get(), path_).write(bytes);
}

void AtomicFile::commit() {
    const std::string self = fmt::format("/proc/self/fd/{}", file_.get());
    const bool named = !unnamed_ || ::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, draft_.c_str(),
                                             AT_SYMLINK_FOLLOW) == 0;
    if (!named || ::rename(draft_.c_str(), path_.c_str()) != 0) {
        failTo("write", path_);
    }
}

void AtomicFile::commitDurably() {
    if (::fsync(file_.get()) != 0) {
        failTo("write", path_);
    }
    commit();
    syncPath(folderOf(path_));
}

TemporaryFolder::TemporaryFolder(const fs::path& parent) : path_(parent / secrets::randomToken()) {
    if (::mkdir(path_.c_str(), S_IRWXU) != 0) {
        failTo("make a folder in", parent);
    }
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

std::string readWhole(const fs::path& path, std::uint64_t limit) {
    FileSource source(path);
    // A pipe has no size, so the length is checked after reading too.
    std::string bytes = source.size() > limit ? "" : readUpTo(source, limit + 1);
    if (source.size() > limit || bytes.size() > limit) {
        throw LimitError(fmt::format("{} is larger than the limit of {}.", path.string(),
                                     text::formatBytes(limit)));
    }
    return bytes;
}

void syncPath(const fs::path& path) {
    if (::fsync(openToRead(path).get()) != 0) {
        failTo("write", path);
    }
}

void linkOrCopy(const fs::path& from, const fs::path& to) {
    std::error_code unlinked;
    fs::create_hard_link(from, to, unlinked);
    if (unlinked) {
        fs::copy_file(from, to);
        syncPath(to);
    }
}

void replaceWithLink(const fs::path& from, const fs::path& to) {
    const fs::path twin = to.string() + ".twin";
    fs::remove(twin);
    linkOrCopy(from, twin);
    fs::rename(twin, to);
    // A rename between two links to one file leaves both.
    fs::remove(twin);
}

void requireRoom(const fs::path& folder, std::uint64_t reserve) {
    if (reserve > 0 && fs::space(folder).available <= reserve) {
        throw DiskReserveError(
            fmt::format("The server's disk is down to its reserve of {}. Delete files or "
                        "finished jobs to make room.",
                        text::formatBytes(reserve)));
    }
}

}  // namespace spinneret
