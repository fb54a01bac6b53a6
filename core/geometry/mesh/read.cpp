#include "core/geometry/mesh/read.h"

#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/compression/gzip.h"
#include "core/geometry/mesh/formats.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

namespace spinneret::mesh {
namespace {

constexpr std::size_t kSniffedBytes = 16'384;
constexpr const char* kKnownFormats = "STL, OBJ, OFF, PLY, AMF, 3MF, 3MFM and 3MJ";

void requireFewBytes(std::uint64_t size) {
    if (size > limits::kModelBytes) {
        throw LimitError(fmt::format("it is larger than the limit of {} for a model.",
                                     text::formatBytes(limits::kModelBytes)));
    }
}

/// A source whose start can be looked at before it is read.
class Sniffed : public ByteSource {
public:
    explicit Sniffed(std::unique_ptr<ByteSource> source)
        : source_(std::move(source)), head_(readUpTo(*source_, kSniffedBytes)) {}

    std::string_view head() const {
        return std::string_view(head_).substr(std::min<std::uint64_t>(taken_, head_.size()));
    }

    void skipByteOrderMark() {
        taken_ += head().starts_with(text::kUtf8Bom) ? text::kUtf8Bom.size() : 0;
    }

    std::size_t read(std::span<char> buffer) override {
        const std::size_t count =
            head().empty() ? source_->read(buffer) : head().copy(buffer.data(), buffer.size());
        requireFewBytes(taken_ += count);
        return count;
    }

private:
    std::unique_ptr<ByteSource> source_;
    std::string head_;
    std::uint64_t taken_ = 0;
};

std::string firstWordOf(std::string_view head) {
    while (!head.empty()) {
        const std::size_t end = std::min(head.find_first_of("\r\n"), head.size() - 1);
        std::string_view line = head.substr(0, end + 1);
        head.remove_prefix(end + 1);
        if (const std::string_view word = takeWord(line); !word.empty() && word.front() != '#') {
            return text::toLower(word);
        }
    }
    return "";
}

void readUnpacked(std::unique_ptr<ByteSource> bytes, std::optional<std::uint64_t> size,
                  Builder& builder) {
    auto source = std::make_unique<Sniffed>(std::move(bytes));
    // Many binary STLs start with "solid" too, so their length decides.
    const bool fitsStl = size && fitsBinaryStl(source->head(), *size);
    if (const auto encoding = text::detectWideEncoding(source->head()); encoding && !fitsStl) {
        source = std::make_unique<Sniffed>(text::transcode(std::move(source), *encoding, "it"));
    }
    if (!fitsStl) {
        source->skipByteOrderMark();
    }
    const std::string_view head = source->head();
    const std::string word = firstWordOf(head);
    if (word == "ply" && !fitsStl) {
        readPly(*source, builder);
    } else if (fitsStl || head.find('\0') != std::string_view::npos) {
        readBinaryStl(*source, size, builder);
    } else if (word.starts_with("solid")) {
        readTextStl(*source, builder);
    } else if (word.starts_with('<')) {
        (text::contains(head, "<amf") ? readAmf : read3mfm)(*source, builder);
    } else if (word.starts_with('{') || word.starts_with('/')) {
        read3mj(*source, builder);
    } else if (word.ends_with("off") || word.starts_with("off")) {
        readOff(*source, builder);
    } else {
        readObj(*source, builder);
    }
}

void readZipped(const compression::Zip& zip, Builder& builder, Warnings& warnings) {
    std::uint64_t unpacked = 0;
    std::vector<const compression::Zip::Entry*> models;
    for (const compression::Zip::Entry& entry : zip.entries()) {
        unpacked += std::min(entry.size, limits::kJobBytes + 1);
        if (isModelName(entry.name) && !entry.name.starts_with("__macosx/")) {
            models.push_back(&entry);
        }
    }
    if (unpacked > limits::kJobBytes) {
        throw LimitError(fmt::format("it unpacks to more than the limit of {}.",
                                     text::formatBytes(limits::kJobBytes)));
    }
    if (zip.find("_rels/.rels") != nullptr || zip.find("3d/3dmodel.model") != nullptr) {
        read3mf(zip, builder, warnings);
        return;
    }
    if (zip.entries().size() == 1) {
        models = {&zip.entries().front()};
    }
    if (models.size() != 1) {
        throw InputError(fmt::format(
            "it is a ZIP file with {} models in it. Unpack it, and give one.", models.size()));
    }
    requireFewBytes(models.front()->size);
    readUnpacked(zip.open(*models.front()), models.front()->size, builder);
}

}  // namespace

Model readModel(std::unique_ptr<SeekableSource> file, const std::string& name, Warnings& warnings) {
    Model model{name};
    Warnings own;
    withPlace(name, [&] {
        const std::uint64_t size = file->size();
        requireFewBytes(size);
        const std::string magic = readUpTo(*file, 4);
        file->seek(0);
        Builder builder;
        if (magic == "PK\3\4") {
            readZipped(compression::Zip(std::move(file), "it"), builder, own);
        } else if (magic.starts_with("\x1F\x8B\x08")) {
            readUnpacked(compression::openGzip(std::move(file), "it"), std::nullopt, builder);
        } else {
            readUnpacked(std::move(file), size, builder);
        }
        model.volumes = builder.finish();
        if (model.volumes.empty()) {
            throw InputError(size == 0 ? "it is empty."
                                       : fmt::format("it has no triangles. Models are read as {}.",
                                                     kKnownFormats));
        }
    });
    for (const std::string& warning : own) {
        warnings.push_back(fmt::format("{}: {}", name, warning));
    }
    return model;
}

bool isModelName(std::string_view name) {
    std::string lower = text::toLower(name);
    lower.resize(lower.size() - (lower.ends_with(".gz") ? 3 : 0));
    constexpr std::array kEndings{".stl", ".obj",  ".off", ".ply",     ".amf",
                                  ".3mf", ".3mfm", ".3mj", ".amf.xml", ".vdb"};
    return !lower.ends_with(".gcode.3mf") && std::ranges::any_of(kEndings, [&](const char* ending) {
        return lower.ends_with(ending);
    });
}

}  // namespace spinneret::mesh
