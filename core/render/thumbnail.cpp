#include "core/render/thumbnail.h"

#include <algorithm>
#include <vector>

#include "core/render/image.h"
#include "core/text/base64.h"
#include "core/text/line_reader.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::render {
namespace {

using text::consume;

constexpr std::size_t kMostCandidates = 8;

struct Candidate {
    /// As its first line claims.
    double pixels = 0;
    std::string base64;
};

/// Removes a tag such as `thumbnail_QOI ` from the start of a comment.
bool consumeTag(std::string_view& comment) {
    return consume(comment, "thumbnail ") || consume(comment, "thumbnail_PNG ") ||
           consume(comment, "thumbnail_JPG ") || consume(comment, "thumbnail_QOI ") ||
           consume(comment, "png ") || consume(comment, "jpg ");
}

/// From "300x300 5420", "300 300 5420" or "300*300".
double pixelsIn(std::string_view sizes) {
    const auto numbers = text::split(sizes.substr(0, 40), " x*");
    const auto side = [&](std::size_t index) {
        return index < numbers.size() ? text::parseNumber(numbers[index]).value_or(0) : 0;
    };
    return side(0) * side(1);
}

std::vector<Candidate> findCandidates(ByteSource& gcode) {
    std::vector<Candidate> found;
    std::uint64_t bytesKept = 0;
    bool inside = false;
    text::LineReader reader(gcode);
    while (auto line = reader.next()) {
        const bool commented = consume(*line, ";");
        std::string_view comment = commented ? text::trim(*line) : "";
        const bool hasRoom = found.size() < kMostCandidates && bytesKept < limits::kBlockBytes;
        if (consumeTag(comment)) {
            inside = hasRoom && consume(comment, "begin");
            if (inside) {
                found.push_back({pixelsIn(comment)});
            }
        } else if (hasRoom && consume(comment, "thumbnail: data:image/")) {
            text::takeUntil(comment, ',');
            found.push_back({0, std::string(comment)});
        } else if (inside && commented && bytesKept < limits::kBlockBytes) {
            found.back().base64 += comment;
            bytesKept += comment.size();
        }
    }
    return found;
}

std::optional<std::string> forBrowsers(const std::string& bytes) {
    if (isJpeg(bytes) || decodePng(bytes)) {
        return bytes;
    }
    const auto image = decodeQoi(bytes);
    return image ? std::optional(encodePng(*image)) : std::nullopt;
}

}  // namespace

std::optional<std::string> findThumbnail(containers::OpenedJob& job) {
    if (auto beside = forBrowsers(job.thumbnail)) {
        return beside;
    }
    std::vector<Candidate> candidates = findCandidates(*job.gcode);
    std::ranges::stable_sort(candidates, std::greater(), &Candidate::pixels);
    for (const Candidate& candidate : candidates) {
        if (auto picture = forBrowsers(text::fromBase64(candidate.base64).value_or(""))) {
            return picture;
        }
    }
    return std::nullopt;
}

bool isJpeg(std::string_view bytes) {
    return bytes.starts_with("\xFF\xD8\xFF") && text::contains(bytes, "\xFF\xD9");
}

}  // namespace spinneret::render
