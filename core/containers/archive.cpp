#include "core/containers/archive.h"

#include <fmt/format.h>
#include <md5.h>

#include <algorithm>
#include <array>
#include <map>

#include "core/compression/damage.h"
#include "core/compression/zip.h"
#include "core/text/numbers.h"

namespace spinneret::containers {
namespace {

using Plates = std::map<std::uint64_t, const compression::Zip::Entry*>;

/// Passes a plate's G-code on, and holds it against the MD5 that the slicer put beside it.
class Md5Checked : public ByteSource {
public:
    Md5Checked(std::unique_ptr<ByteSource> source, std::string expected, std::string name)
        : source_(std::move(source)), expected_(std::move(expected)), name_(std::move(name)) {
        MD5Init(&context_);
    }

    std::size_t read(std::span<char> buffer) override {
        const std::size_t count = source_->read(buffer);
        MD5Update(&context_, reinterpret_cast<const std::uint8_t*>(buffer.data()), count);
        if (count == 0) {
            MD5_CTX ended = context_;
            std::array<char, MD5_DIGEST_STRING_LENGTH> digest{};
            if (MD5End(&ended, digest.data()) != expected_) {
                compression::refuseDamaged(name_, "its G-code does not match its MD5 checksum");
            }
        }
        return count;
    }

private:
    std::unique_ptr<ByteSource> source_;
    std::string expected_;
    std::string name_;
    MD5_CTX context_{};
};

bool isJobName(std::string_view name) {
    constexpr std::array kEndings{".gcode", ".gco", ".g", ".bgcode", ".gcode.gz"};
    // A Mac adds a file of its own for each that it zips.
    return !name.starts_with("__macosx/") && std::ranges::any_of(kEndings, [&](const char* ending) {
        return name.ends_with(ending);
    });
}

Plates findPlates(const compression::Zip& zip, const std::string& name) {
    Plates plates;
    std::vector<const compression::Zip::Entry*> others;
    for (const compression::Zip::Entry& entry : zip.entries()) {
        std::string_view rest = entry.name;
        const auto number = text::consume(rest, "metadata/plate_") ? text::takeInteger(rest) : 0;
        if (number > 0 && rest == ".gcode") {
            plates[static_cast<std::uint64_t>(*number)] = &entry;
        } else if (isJobName(entry.name)) {
            others.push_back(&entry);
        }
    }
    if (!plates.empty()) {
        return plates;
    }
    const compression::Zip::Entry* only =
        others.size() == 1 ? others.front() : zip.find("3d/model.gcode");
    if (only != nullptr) {
        return {{1, only}};
    }
    if (!others.empty()) {
        throw InputError(
            fmt::format("{} holds {} G-code files. Send one at a time.", name, others.size()));
    }
    if (zip.find("slice/00000000.png") != nullptr || zip.find("prusaslicer.ini") != nullptr) {
        refuseAsResin(name);
    }
    if (zip.find("3d/3dmodel.model") != nullptr) {
        throw InputError(fmt::format(
            "{} is a model, and holds no G-code. Slice it, and export the sliced file.", name));
    }
    throw InputError(fmt::format("{} is an archive that holds no G-code.", name));
}

std::string listNumbers(const Plates& plates) {
    constexpr std::size_t kShown = 40;
    std::vector<std::uint64_t> numbers;
    for (auto plate = plates.begin(); plate != plates.end() && numbers.size() < kShown; ++plate) {
        numbers.push_back(plate->first);
    }
    return fmt::format("{}", fmt::join(numbers, ", "));
}

/// Nothing if there is no such entry.
std::string readSmall(const compression::Zip& zip, std::string_view name) {
    const compression::Zip::Entry* entry = zip.find(name);
    return entry != nullptr ? readUpTo(*zip.open(*entry), limits::kBlockBytes) : "";
}

}  // namespace

bool isArchive(std::string_view head) {
    return head.starts_with("PK\x03\x04") || head.starts_with("PK\x05\x06");
}

bool isGoo(std::string_view head) {
    using namespace std::string_view_literals;
    return head.starts_with('V') && head.size() >= 4 &&
           head.substr(4).starts_with("\7\0\0\0DLP\0"sv);
}

bool isResinName(std::string_view name) {
    constexpr std::array kEndings{".sl1", ".sl1s", ".uvj", ".goo"};
    return std::ranges::any_of(kEndings, [lower = text::toLower(name)](const char* ending) {
        return lower.ends_with(ending);
    });
}

void refuseAsResin(std::string_view name) {
    throw InputError(fmt::format(
        "{} is for a resin printer, and cannot be printed here. For its rest times, use Create, "
        "Resin on the page, POST /resin or spinneret rest.",
        name));
}

OpenedJob openArchive(std::unique_ptr<SeekableSource> file, const std::string& name,
                      std::optional<std::uint64_t> plate, std::uint64_t limit) {
    if (file->size() == 0) {
        throw InputError(
            fmt::format("{} is an archive, which must be a file and not a pipe.", name));
    }
    const compression::Zip zip(std::move(file), name);
    const Plates plates = findPlates(zip, name);
    const auto chosen = plate ? plates.find(*plate) : plates.begin();
    if (chosen == plates.end()) {
        throw InputError(fmt::format("{} has no sliced plate {}. Choose from: {}.", name, *plate,
                                     listNumbers(plates)));
    }
    const auto& [number, entry] = *chosen;
    if (entry->size > limit) {
        compression::refuseTooLarge(name, limit);
    }

    OpenedJob job{zip.open(*entry), true, plates.size()};
    if (const std::string md5 = readSmall(zip, entry->name + ".md5"); !md5.empty()) {
        job.gcode = std::make_unique<Md5Checked>(std::move(job.gcode),
                                                 text::toLower(text::trim(md5)), name);
    }
    job.thumbnail = readSmall(zip, fmt::format("metadata/plate_{}.png", number));
    if (job.thumbnail.empty()) {
        job.thumbnail = readSmall(zip, "metadata/thumbnail.png");
    }
    if (!plate && plates.size() > 1) {
        job.note = fmt::format(
            "The file holds the plates {}. This is plate {}: name a plate to get another.",
            listNumbers(plates), number);
    }
    return job;
}

}  // namespace spinneret::containers
