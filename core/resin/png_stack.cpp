#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/resin/png.h"
#include "core/resin/sl1.h"
#include "core/resin/stack.h"
#include "core/resin/uvj.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

namespace spinneret::resin {
namespace {

/// A name round its last number.
struct Numbered {
    std::string before;
    std::optional<std::uint64_t> number;
    std::string after;
    std::size_t file = 0;
};

Numbered takeApart(const std::string& name, std::size_t file) {
    constexpr std::size_t kMostDigits = 18;
    const std::size_t last = name.find_last_of("0123456789");
    if (last == std::string::npos) {
        return {name, std::nullopt, "", file};
    }
    const std::size_t first = std::max(name.find_last_not_of("0123456789", last) + 1,
                                       last + 1 - std::min(last + 1, kMostDigits));
    return {name.substr(0, first), std::stoull(name.substr(first, last + 1 - first)),
            name.substr(last + 1), file};
}

/// Sorts as people count: each number is padded to one length.
std::string naturalKeyOf(const Numbered& name) {
    if (!name.number) {
        return name.before;
    }
    return fmt::format("{}{:020}{}", naturalKeyOf(takeApart(name.before, 0)), *name.number,
                       name.after);
}

bool isLayer(const std::string& name) {
    const auto parts = text::split(name, "/");
    return name.ends_with(".png") && std::ranges::none_of(parts, [](std::string_view part) {
               return part.starts_with('.') || part == "__macosx" ||
                      part.starts_with("thumbnail") || part.starts_with("preview");
           });
}

/// The layers' files, in their order. Throws InputError for a gap.
std::vector<std::size_t> findLayers(const std::vector<std::string>& names,
                                    const std::string& name) {
    std::vector<std::pair<std::string, Numbered>> found;
    for (std::size_t file = 0; file < names.size(); ++file) {
        if (const std::string lower =
                text::toLower(text::truncate(text::printable(names[file]), 255));
            isLayer(lower)) {
            const Numbered parts = takeApart(lower, file);
            found.emplace_back(naturalKeyOf(parts), parts);
        }
    }
    std::ranges::stable_sort(found, {},
                             [](const auto& each) -> const std::string& { return each.first; });
    std::vector<std::size_t> files;
    const Numbered* last = nullptr;
    for (const auto& [key, own] : found) {
        if (last != nullptr && last->number && own.before == last->before &&
            own.after == last->after && own.number != *last->number + 1) {
            throw InputError(fmt::format("{} has {} in its numbering: {} is followed by {}.", name,
                                         own.number == last->number ? "a number twice" : "a gap",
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
        // An SL1 may have a config.json too, of another kind.
        if (const auto config = readText("config.ini"); config && isSl1Config(*config)) {
            readSl1(*config, readText("prusaslicer.ini").value_or(""), name_, layers_.size(), job_);
            addPreview("thumbnail/thumbnail400x400.png", "preview/tiny.png");
            addPreview("thumbnail/thumbnail800x480.png", "preview/huge.png");
        } else if (const auto json = readText("config.json");
                   json && text::toLower(files_.names[layers_.front()]).starts_with("slice/")) {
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
        const auto found = std::ranges::find(files_.names, file, text::toLower);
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
