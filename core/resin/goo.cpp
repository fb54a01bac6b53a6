#include "core/resin/goo.h"

#include <bit>

#include "core/base/limits.h"
#include "core/compression/damage.h"

namespace spinneret::resin {
namespace {

using compression::refuseCutOff;
using compression::refuseDamaged;

/// Where things are in the header.
namespace head {
constexpr std::size_t kLayers = 195'310;
constexpr std::size_t kWidth = 195'314;
constexpr std::size_t kHeight = 195'316;
constexpr std::size_t kPanelWidth = 195'320;
constexpr std::size_t kPanelHeight = 195'324;
constexpr std::size_t kLayerHeight = 195'332;
constexpr std::size_t kExposure = 195'336;
/// 1 for waits, and 0 for a time with the light off.
constexpr std::size_t kDelayMode = 195'340;
constexpr std::size_t kBottomExposure = 195'369;
constexpr std::size_t kBottomLayers = 195'373;
/// 1 if each layer's own values count.
constexpr std::size_t kByLayer = 195'445;
constexpr std::size_t kFirstLayer = 195'470;
constexpr std::size_t kBytes = 195'477;
}  // namespace head

/// The same in a layer's record, which its picture follows.
namespace record {
constexpr std::size_t kZ = 6;
constexpr std::size_t kExposure = 10;
constexpr std::size_t kWait = 26;
constexpr std::size_t kPwm = 62;
constexpr std::size_t kDelimiter = 64;
constexpr std::size_t kPictureBytes = 66;
constexpr std::size_t kBytes = 70;
/// From kExposure on.
constexpr std::array kFloats{
    &Exposure::lightOn,       &Exposure::lightOff,       &Exposure::waitAfterCure,
    &Exposure::waitAfterLift, &Exposure::waitBeforeCure, &Exposure::liftHeight,
    &Exposure::liftSpeed,     &Exposure::liftHeight2,    &Exposure::liftSpeed2,
    &Exposure::retractHeight, &Exposure::retractSpeed,   &Exposure::retractHeight2,
    &Exposure::retractSpeed2};
}  // namespace record

constexpr std::string_view kDelimiterBytes = "\r\n";

/// Reads the header, and steps from record to record.
class GooReader {
public:
    GooReader(SeekableSource& file, const std::string& name) : file_(file), name_(name) {
        file.seek(0);
        header_ = readUpTo(file, head::kBytes);
        if (!header_.starts_with("V3.")) {
            throw InputError(fmt::format("{} is a GOO file of version {}, and only 3.0 is known.",
                                         name, text::quote(header_.substr(0, 4))));
        }
        if (header_.size() < head::kBytes) {
            refuseCutOff(name, "in its header");
        }
        // The Jupiter 2 has the bytes the other way round, which this small number gives away.
        isBigEndian_ = header_[head::kFirstLayer] == 0;
        next_ = whole(header_, head::kFirstLayer, 4);
        if (next_ < head::kBytes) {
            refuseDamaged(name, "its first layer would lie in its header");
        }
    }

    const std::string& header() const {
        return header_;
    }

    /// Of the record that readRecord() gives next.
    std::uint64_t next() const {
        return next_;
    }

    bool isAtRecord() {
        file_.seek(next_);
        const std::string bytes = readUpTo(file_, record::kBytes);
        return bytes.size() == record::kBytes &&
               bytes.substr(record::kDelimiter, 2) == kDelimiterBytes;
    }

    std::string readRecord(std::size_t layer) {
        file_.seek(next_);
        std::string bytes = readUpTo(file_, record::kBytes);
        if (bytes.size() == record::kBytes &&
            bytes.substr(record::kDelimiter, 2) != kDelimiterBytes) {
            refuseDamaged(name_, fmt::format("layer {} is not where it should be", layer));
        }
        next_ += record::kBytes + kDelimiterBytes.size() +
                 (bytes.size() == record::kBytes ? whole(bytes, record::kPictureBytes, 4) : 0);
        if (next_ > file_.size()) {
            refuseCutOff(name_, fmt::format("in layer {}", layer));
        }
        return bytes;
    }

    std::uint32_t whole(std::string_view bytes, std::size_t at, std::size_t size) const {
        std::uint32_t value = 0;
        for (std::size_t index = 0; index < size; ++index) {
            value = value << 8U | static_cast<std::uint8_t>(
                                      bytes[at + (isBigEndian_ ? index : size - 1 - index)]);
        }
        return value;
    }

    double real(std::string_view bytes, std::size_t at) const {
        const auto value = std::bit_cast<float>(whole(bytes, at, 4));
        if (!std::isfinite(value)) {
            refuseDamaged(name_, "a time or a length in it is no number");
        }
        return value;
    }

    void setReal(std::string& bytes, std::size_t at, double value) const {
        const auto bits = std::bit_cast<std::uint32_t>(static_cast<float>(value));
        for (std::size_t index = 0; index < 4; ++index) {
            bytes[at + (isBigEndian_ ? 3 - index : index)] = static_cast<char>(bits >> 8 * index);
        }
    }

private:
    SeekableSource& file_;
    const std::string& name_;
    std::string header_;
    bool isBigEndian_ = true;
    std::uint64_t next_ = 0;
};

/// Takes the next run off a picture's bytes, and returns its length. `grey` is that of the last.
std::uint64_t takeRun(std::string_view& runs, std::uint8_t& grey) {
    const auto take = [&]() -> unsigned {
        if (runs.empty()) {
            throw InputError("its picture ends within a run.");
        }
        const auto byte = static_cast<std::uint8_t>(runs.front());
        runs.remove_prefix(1);
        return byte;
    };
    const unsigned first = take();
    const unsigned kind = first >> 6U;
    const unsigned form = first >> 4U & 3U;
    const unsigned low = first & 15U;
    if (kind == 2) {
        grey = static_cast<std::uint8_t>(form < 2 ? grey + low : grey - low);
        return form % 2 == 0 ? 1 : take();
    }
    grey = static_cast<std::uint8_t>(kind == 1 ? take() : 255 * (kind / 3));
    std::uint64_t high = 0;
    for (unsigned count = 0; count < form; ++count) {
        high = high << 8U | take();
    }
    return high << 4U | low;
}

/// The runs between the picture's first byte and its checksum.
std::string_view checkedRuns(std::string_view picture) {
    if (picture.size() < 2) {
        return {};
    }
    std::uint8_t sum = 0;
    for (const char byte : picture.substr(1)) {
        sum += static_cast<std::uint8_t>(byte);
    }
    if (picture.front() != '\x55' || sum != 255) {
        throw InputError("its picture is damaged: the checksum is wrong. Export or copy it again.");
    }
    return picture.substr(1, picture.size() - 2);
}

class GooStack : public Stack {
public:
    GooStack(std::unique_ptr<SeekableSource> file, std::string name, const settings::Settings& rest)
        : Stack(Job(rest)), file_(std::move(file)), name_(std::move(name)) {
        GooReader goo(*file_, name_);
        const std::string& header = goo.header();
        job_.format = "GOO";
        job_.setSize(name_, goo.whole(header, head::kWidth, 2), goo.whole(header, head::kHeight, 2),
                     0);
        job_.panelWidth = goo.real(header, head::kPanelWidth);
        job_.panelHeight = goo.real(header, head::kPanelHeight);
        job_.layerHeight = goo.real(header, head::kLayerHeight);
        job_.bottomLayers = goo.whole(header, head::kBottomLayers, 4);
        job_.setLayers(name_, goo.whole(header, head::kLayers, 4));
        for (Job::Layer& layer : job_.layers) {
            const std::uint64_t start = goo.next() + record::kBytes;
            const std::string bytes = goo.readRecord(pictures_.size());
            pictures_.emplace_back(start, goo.whole(bytes, record::kPictureBytes, 4));
            layer.z = goo.real(bytes, record::kZ);
            layer.exposure.pwm = goo.whole(bytes, record::kPwm, 2);
            for (std::size_t index = 0; index < record::kFloats.size(); ++index) {
                layer.exposure.*record::kFloats.at(index) =
                    goo.real(bytes, record::kExposure + 4 * index);
            }
        }
        if (header[head::kDelayMode] != 1) {
            job_.cautions.push_back(name_ + " is set to light-off delays. Waits take their place.");
        }
        if (goo.isAtRecord()) {
            refuseDamaged(name_,
                          fmt::format("it has more than the {} layers that its header counts",
                                      job_.layers.size()));
        }
        if (header[head::kByLayer] != 1) {
            requireUsableRecords();
            job_.cautions.push_back(name_ +
                                    " does not use its layers' own values. With waits by layer it "
                                    "does, for exposure and lift too.");
        }
        job_.bottom = job_.layers.front().exposure;
        job_.usual = job_.layers.back().exposure;
        job_.bottom.lightOn = goo.real(header, head::kBottomExposure);
        job_.usual.lightOn = goo.real(header, head::kExposure);
        job_.check(name_);
    }

    std::string fetch(std::size_t layer) override {
        file_->seek(pictures_[layer].first);
        return readUpTo(*file_, pictures_[layer].second);
    }

    void draw(std::size_t layer, std::string_view fetched, const RowSink& rows) const override {
        withPlace(fmt::format("{}, layer {}", name_, layer),
                  [&] { drawRuns(checkedRuns(fetched), rows); });
    }

private:
    /// Where the printer does not heed them, a slicer need not have filled them in.
    void requireUsableRecords() const {
        const auto blank = std::ranges::find_if(job_.layers, [](const Job::Layer& layer) {
            return layer.exposure.lightOn <= 0 || layer.exposure.pwm <= 0;
        });
        if (blank != job_.layers.end()) {
            throw InputError(fmt::format(
                "{} has no exposure of its own in layer {}, which waits by layer need. Open it in "
                "UVtools and save it again.",
                name_, blank - job_.layers.begin()));
        }
    }

    /// What the runs leave out is dark.
    void drawRuns(std::string_view runs, const RowSink& rows) const {
        std::vector<std::uint8_t> row(job_.width);
        std::uint8_t grey = 0;
        std::uint64_t left = 0;
        for (std::uint32_t y = 0; y < job_.height; ++y) {
            for (std::size_t x = 0; x < row.size();) {
                if (left == 0 && runs.empty()) {
                    grey = 0;
                    left = row.size() - x;
                }
                left = left > 0 ? left : takeRun(runs, grey);
                const std::size_t count = std::min<std::uint64_t>(left, row.size() - x);
                std::fill_n(&row[x], count, grey);
                x += count;
                left -= count;
            }
            rows(y, row);
        }
        if (left > 0 || !runs.empty()) {
            throw InputError(
                fmt::format("its picture is larger than the {} x {} pixels of the others.",
                            job_.width, job_.height));
        }
    }

    std::unique_ptr<SeekableSource> file_;
    std::string name_;
    /// Where each starts, and its bytes.
    std::vector<std::pair<std::uint64_t, std::size_t>> pictures_;
};

}  // namespace

std::unique_ptr<Stack> openGoo(std::unique_ptr<SeekableSource> file, const std::string& name,
                               const settings::Settings& rest) {
    return std::make_unique<GooStack>(std::move(file), name, rest);
}

void copyGoo(SeekableSource& file, const std::string& name, std::span<const double> delays,
             ByteSink& sink) {
    GooReader goo(file, name);
    std::string header = goo.header();
    header[head::kDelayMode] = 1;
    header[head::kByLayer] = 1;
    sink.write(header);
    std::uint64_t copied = header.size();
    const auto copyUpTo = [&](std::uint64_t end) {
        for (file.seek(copied); copied < end;) {
            const std::string piece =
                readUpTo(file, std::min<std::uint64_t>(end - copied, limits::kMiB));
            if (piece.empty()) {
                refuseCutOff(name, "now");
            }
            sink.write(piece);
            copied += piece.size();
        }
    };
    for (std::size_t layer = 0; layer < delays.size(); ++layer) {
        copyUpTo(goo.next());
        std::string bytes = goo.readRecord(layer);
        goo.setReal(bytes, record::kWait, delays[layer]);
        sink.write(bytes);
        copied += bytes.size();
    }
    copyUpTo(file.size());
}

}  // namespace spinneret::resin
