#include <fmt/core.h>

#include <map>

#include "core/base/limits.h"
#include "core/resin/png.h"
#include "core/resin/sl1.h"
#include "core/resin/stack.h"
#include "core/resin/uvj.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

namespace spinneret::resin {
namespace {

constexpr std::string_view kUvjLayers = "slice/";

/// A file's name, taken apart.
struct Picture {
    /// With a 0 in place of each number.
    std::string pattern;
    std::vector<std::uint64_t> numbers;
    std::size_t file = 0;
};

Picture takeApart(std::string_view name, std::size_t file) {
    constexpr std::size_t kMostDigits = 18;
    Picture picture{.file = file};
    while (!name.empty()) {
        const std::size_t digits =
            std::min({name.find_first_not_of("0123456789"), name.size(), kMostDigits});
        if (digits > 0) {
            picture.numbers.push_back(std::stoull(std::string(name.substr(0, digits))));
        }
        picture.pattern += digits > 0 ? '0' : name.front();
        name.remove_prefix(std::max<std::size_t>(digits, 1));
    }
    return picture;
}

bool hasPart(const std::string& name, std::string_view start, std::string_view otherStart) {
    return std::ranges::any_of(text::split(name, "/"), [&](std::string_view part) {
        return part.starts_with(start) || part.starts_with(otherStart);
    });
}

/// The PNGs in natural order, less the previews.
std::vector<Picture> findPictures(const std::vector<std::string>& names) {
    std::vector<Picture> pictures;
    std::map<std::string, std::size_t> counts;
    for (std::size_t file = 0; file < names.size(); ++file) {
        const std::string lower = text::toLower(text::truncate(text::printable(names[file]), 255));
        if (lower.ends_with(".png") && !hasPart(lower, ".", "__macosx")) {
            ++counts[pictures.emplace_back(takeApart(lower, file)).pattern];
        }
    }
    // Layers bear their job's name, which may start as a preview's does. No job has that many.
    constexpr std::size_t kMostPreviews = 3;
    std::erase_if(pictures, [&](const Picture& picture) {
        return hasPart(picture.pattern, "thumbnail", "preview") &&
               counts[picture.pattern] <= kMostPreviews;
    });
    std::ranges::stable_sort(pictures, {}, [](const Picture& picture) {
        return std::tie(picture.pattern, picture.numbers);
    });
    return pictures;
}

/// What is wrong with `own` as the layer after `last`, if anything.
std::string_view faultBetween(const Picture& last, const Picture& own) {
    if (last.numbers.empty() && own.numbers.empty()) {
        return "";
    }
    if (last.pattern != own.pattern) {
        return "PNGs that are not of one series";
    }
    const auto [lower, higher] = std::ranges::mismatch(last.numbers, own.numbers);
    if (lower == last.numbers.end()) {
        return "a number twice in its numbering";
    }
    return *higher == *lower + 1 ? "" : "a gap in its numbering";
}

/// The layers' files, in their order. Throws InputError unless they are one series.
std::vector<std::size_t> findLayers(const std::vector<std::string>& names,
                                    const std::string& name) {
    std::vector<std::size_t> files;
    const Picture* last = nullptr;
    for (const Picture& own : findPictures(names)) {
        if (const auto fault = last != nullptr ? faultBetween(*last, own) : ""; !fault.empty()) {
            throw InputError(fmt::format("{} has {}: {} is followed by {}.", name, fault,
                                         text::quote(names[last->file]),
                                         text::quote(names[own.file])));
        }
        files.push_back(own.file);
        last = &own;
    }
    return files;
}

class PngStack : public Stack {
public:
    PngStack(Files files, std::vector<std::size_t> layers, std::string name,
             const settings::Settings& rest)
        : Stack(Job(rest)),
          files_(std::move(files)),
          layers_(std::move(layers)),
          name_(std::move(name)) {
        const std::string first = files_.read(layers_.front(), limits::kModelBytes);
        const PngFacts facts = withPlace(placeOf(0), [&] { return readPngFacts(first); });
        job_.format = "PNG";
        job_.setSize(name_, facts.width, facts.height, rest.number("pixelSize"));
        root_ = text::toLower(files_.names[layers_.front()]);
        root_.erase(root_.rfind('/') + 1);
        const bool isInSlice =
            root_ == kUvjLayers || root_.ends_with(fmt::format("/{}", kUvjLayers));
        root_.resize(root_.size() - (isInSlice ? kUvjLayers.size() : 0));
        // An SL1 may have a config.json too, of another kind.
        if (const auto config = readText("config.ini"); config && isSl1Config(*config)) {
            readSl1(*config, readText("prusaslicer.ini").value_or(""), name_, layers_.size(), job_);
            addPreview("thumbnail/thumbnail400x400.png", "preview/tiny.png");
            addPreview("thumbnail/thumbnail800x480.png", "preview/huge.png");
        } else if (const auto json = readText("config.json"); json && isInSlice) {
            readUvj(*json, name_, layers_.size(), job_);
            addPreview("preview/tiny.png", "preview/tiny.png");
            addPreview("preview/huge.png", "preview/huge.png");
        } else {
            job_.setLayers(name_, layers_.size());
            job_.cautionOfExposure();
        }
    }

    std::string fetch(std::size_t layer) override {
        std::string png = files_.read(layers_[layer], limits::kModelBytes);
        const PngFacts facts = withPlace(placeOf(layer), [&] { return readPngFacts(png); });
        if (facts.width != job_.width || facts.height != job_.height) {
            throw InputError(
                fmt::format("{}: its size is {} x {} pixels, and that of the first layer {} x {}.",
                            placeOf(layer), facts.width, facts.height, job_.width, job_.height));
        }
        return png;
    }

    void draw(std::size_t layer, std::string_view fetched, const RowSink& rows) const override {
        withPlace(placeOf(layer), [&] { readPngRows(fetched, rows); });
    }

private:
    std::string placeOf(std::size_t layer) const {
        return fmt::format("{}, layer {} ({})", name_, layer,
                           text::shortName(files_.names[layers_[layer]], 255));
    }

    std::optional<std::string> readNamed(const std::string& file) const {
        const auto found = std::ranges::find(files_.names, root_ + file, text::toLower);
        if (found == files_.names.end()) {
            return std::nullopt;
        }
        return files_.read(static_cast<std::size_t>(found - files_.names.begin()),
                           2 * limits::kBlockBytes);
    }

    std::optional<std::string> readText(const std::string& file) const {
        const auto bytes = readNamed(file);
        return bytes ? std::optional(text::decode({file, *bytes})) : std::nullopt;
    }

    void addPreview(const std::string& file, const std::string& inUvj) {
        if (auto bytes = readNamed(file)) {
            job_.previews.push_back({inUvj, std::move(*bytes)});
        }
    }

    Files files_;
    std::vector<std::size_t> layers_;
    std::string name_;
    /// The folder of the job's files, which someone may have zipped along with them.
    std::string root_;
};

}  // namespace

std::unique_ptr<Stack> openPngs(Files files, const std::string& name,
                                const settings::Settings& rest) {
    std::vector<std::size_t> layers = findLayers(files.names, name);
    return layers.empty()
               ? nullptr
               : std::make_unique<PngStack>(std::move(files), std::move(layers), name, rest);
}

}  // namespace spinneret::resin
