#include "server/store/journal_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <fstream>

#include "core/runtime/file_descriptor.h"

namespace spinneret::store {
namespace {

constexpr std::size_t kSlotBytes = 32'768;
constexpr std::size_t kFileBytes = 2 * kSlotBytes;

/// Only against torn writes, and it runs for every line, so it is quick rather than strong.
std::uint64_t checksumOf(std::string_view bytes, std::uint64_t seed) {
    constexpr std::uint64_t kOddMultiplier = 0x9E37'79B9'7F4A'7C15;
    std::uint64_t sum = ~seed + bytes.size();
    for (std::size_t at = 0; at < bytes.size(); at += sizeof sum) {
        std::uint64_t word = 0;
        std::memcpy(&word, bytes.data() + at, std::min(sizeof word, bytes.size() - at));
        sum = std::rotl((sum ^ word) * kOddMultiplier, 29);
    }
    return sum;
}

}  // namespace

JournalFile::JournalFile(const std::filesystem::path& path, const std::string& bootId)
    : boot_(checksumOf(bootId, 0)) {
    static_assert(sizeof(Header) + kLargestSnapshot <= kSlotBytes);
    const FileDescriptor file(
        ::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR));
    // The blocks are taken now: on a full disk, writing to a hole would kill the process.
    const int failure = file ? ::posix_fallocate(file.get(), 0, kFileBytes) : errno;
    void* mapped = failure == 0 ? ::mmap(nullptr, kFileBytes, PROT_READ | PROT_WRITE, MAP_SHARED,
                                         file.get(), 0)
                                : MAP_FAILED;
    if (mapped == MAP_FAILED) {
        throw std::system_error(failure == 0 ? errno : failure, std::generic_category(),
                                "cannot use " + path.string());
    }
    mapping_ = static_cast<char*>(mapped);
    JournalFile::load();
}

JournalFile::~JournalFile() {
    ::munmap(mapping_, kFileBytes);
}

void JournalFile::save(std::string_view bytes) {
    ++sequence_;
    const Header header{sequence_, boot_, bytes.size(), checksumOf(bytes, sequence_ ^ boot_)};
    const std::span<char> target = slot(sequence_);
    std::memcpy(target.data(), &header, sizeof header);
    std::ranges::copy(bytes, target.begin() + sizeof header);
}

std::optional<serial::Journal::Entry> JournalFile::load() {
    std::optional<Entry> newest;
    for (const std::uint64_t index : {0U, 1U}) {
        Header header;
        std::memcpy(&header, slot(index).data(), sizeof header);
        const auto length =
            static_cast<std::size_t>(std::min<std::uint64_t>(header.length, kLargestSnapshot));
        const std::string_view bytes(slot(index).data() + sizeof header, length);
        const bool whole = header.checksum == checksumOf(bytes, header.sequence ^ header.boot);
        if (whole && (!newest || header.sequence > sequence_)) {
            newest = Entry{std::string(bytes), header.boot != boot_};
            sequence_ = header.sequence;
        }
    }
    return newest;
}

std::string JournalFile::currentBootId() {
    std::string id;
    std::ifstream("/proc/sys/kernel/random/boot_id") >> id;
    return id;
}

std::span<char> JournalFile::slot(std::uint64_t sequence) const {
    return {mapping_ + (sequence % 2) * kSlotBytes, kSlotBytes};
}

}  // namespace spinneret::store
