#pragma once

#include <cstdint>
#include <filesystem>
#include <stop_token>
#include <string>

#include "core/base/bytes.h"
#include "core/runtime/file_descriptor.h"

/// Files, read and written in pieces. Failures throw std::system_error with the path.
namespace spinneret {

namespace fs = std::filesystem;

inline constexpr auto kReadWriteForAll = static_cast<fs::perms>(0666);

class FileSource : public SeekableSource {
public:
    explicit FileSource(fs::path path);

    std::size_t read(std::span<char> buffer) override;
    void seek(std::uint64_t offset) override;
    std::uint64_t size() const override;

private:
    fs::path path_;
    FileDescriptor file_;
    std::uint64_t offset_ = 0;
    std::uint64_t prefetchedTo_ = 0;
};

/// Throws InputError once a stop has been requested.
void requireWanted(const std::stop_token& stop);

/// A file whose reading throws soon after a stop is requested.
class StoppableFile : public FileSource {
public:
    StoppableFile(const fs::path& path, std::stop_token stop)
        : FileSource(path), stop_(std::move(stop)) {}

    std::size_t read(std::span<char> buffer) override;

private:
    std::stop_token stop_;
};

/// Writes to a descriptor that someone else owns, such as standard output.
class DescriptorSink : public ByteSink {
public:
    DescriptorSink(int descriptor, std::string name)
        : descriptor_(descriptor), name_(std::move(name)) {}

    void write(std::string_view bytes) override;

private:
    int descriptor_;
    std::string name_;
};

/// A file that appears whole or not at all. Until commit() it has no name where the file system
/// allows that, so not even `kill -9` leaves a part of it behind.
class AtomicFile : public ByteSink {
public:
    explicit AtomicFile(fs::path path, fs::perms permissions = kReadWriteForAll);
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;
    ~AtomicFile() override;

    void write(std::string_view bytes) override;

    /// Puts it in the place of any file that was there.
    void commit();

    /// The same, and it survives a power cut.
    void commitDurably();

private:
    fs::path path_;
    fs::path draft_;
    FileDescriptor file_;
    bool unnamed_ = true;
};

/// A new private folder that is removed with all its files, unless it was moved away.
class TemporaryFolder {
public:
    explicit TemporaryFolder(const fs::path& parent);
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder();

    const fs::path& path() const {
        return path_;
    }

private:
    fs::path path_;
};

/// A whole file. Throws LimitError, without reading on, if it is larger than `limit`.
std::string readWhole(const fs::path& path, std::uint64_t limit);

/// Waits until a file, or a folder's list of names, is on the disk.
void syncPath(const fs::path& path);

/// A hard link, or a copy where the file system has none.
void linkOrCopy(const fs::path& from, const fs::path& to);

/// The same in one step, in the place of any file at `to`.
void replaceWithLink(const fs::path& from, const fs::path& to);
/// Throws a DiskReserveError unless more than `reserve` bytes are free where `folder` is.
void requireRoom(const fs::path& folder, std::uint64_t reserve);

}  // namespace spinneret
