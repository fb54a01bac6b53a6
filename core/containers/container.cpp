#include "core/containers/container.h"

#include "core/compression/damage.h"
#include "core/compression/gzip.h"
#include "core/containers/archive.h"
#include "core/containers/bgcode.h"
#include "core/text/encoding.h"

namespace spinneret::containers {
namespace {

constexpr std::size_t kHeadBytes = 512;
/// Such as a .bgcode in a .gz in a .zip.
constexpr int kMostWrappings = 2;

/// Gives back the bytes that were read to tell what a stream is, and counts all against a limit.
class Rewound : public ByteSource {
public:
    Rewound(std::string head, std::unique_ptr<ByteSource> rest, std::string name,
            std::uint64_t limit)
        : head_(std::move(head)), rest_(std::move(rest)), name_(std::move(name)), limit_(limit) {}

    std::size_t read(std::span<char> buffer) override {
        const std::size_t replayed = head_.read(buffer);
        const std::size_t count = replayed > 0 ? replayed : rest_->read(buffer);
        total_ += count;
        if (total_ > limit_) {
            compression::refuseTooLarge(name_, limit_);
        }
        return count;
    }

private:
    StringSource head_;
    std::unique_ptr<ByteSource> rest_;
    std::string name_;
    std::uint64_t limit_;
    std::uint64_t total_ = 0;
};

/// Takes one wrapping after another off `job.gcode`, whose first bytes have been read as `head`.
void unwrap(OpenedJob& job, std::string head, const std::string& name, std::uint64_t limit) {
    for (int wrappings = 0;; ++wrappings) {
        const bool gzip = head.starts_with("\x1F\x8B");
        const bool bgcode = head.starts_with("GCDE");
        const auto encoding = text::detectWideEncoding(head);
        if (isArchive(head) || ((gzip || bgcode || encoding) && wrappings == kMostWrappings)) {
            throw InputError(
                fmt::format("{} is packed several times over. Unpack it first.", name));
        }
        job.gcode = std::make_unique<Rewound>(std::move(head), std::move(job.gcode), name, limit);
        if (gzip) {
            job.gcode = compression::openGzip(std::move(job.gcode), name);
        } else if (bgcode) {
            job.gcode = openBgcode(std::move(job.gcode), name);
        } else if (encoding) {
            job.gcode = text::transcode(std::move(job.gcode), *encoding, name);
        } else {
            return;
        }
        job.converted = true;
        head = readUpTo(*job.gcode, kHeadBytes);
    }
}

}  // namespace

OpenedJob openJob(std::unique_ptr<SeekableSource> file, const std::string& name,
                  std::optional<std::uint64_t> plate, std::uint64_t limit) {
    if (file->size() > limit) {
        throw LimitError(
            fmt::format("{} is larger than the limit of {}.", name, text::formatBytes(limit)));
    }
    std::string head = readUpTo(*file, kHeadBytes);
    if (isGoo(head) || isResinName(name)) {
        refuseAsResin(name);
    }
    OpenedJob job;
    if (isArchive(head)) {
        job = openArchive(std::move(file), name, plate, limit);
        head = readUpTo(*job.gcode, kHeadBytes);
    } else if (plate.value_or(1) != 1) {
        throw InputError(fmt::format("{} has no plate {}: it holds one job.", name, *plate));
    } else {
        job.gcode = std::move(file);
    }
    unwrap(job, std::move(head), name, limit);
    return job;
}

}  // namespace spinneret::containers
