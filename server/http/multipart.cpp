#include "server/http/multipart.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/strings.h"
#include "server/http/header_values.h"
#include "server/model/problem.h"

namespace spinneret::http {
namespace {

constexpr std::size_t kLongestBoundary = 200;
constexpr std::size_t kLongestHeaders = 16'384;

[[noreturn]] void refuse(std::string_view cause) {
    throw Problem(HttpStatus::BadRequest, fmt::format("The upload is broken: {}.", cause));
}

Part readDisposition(std::string_view disposition) {
    Part part{parameter(disposition, "name").value_or(""), parameter(disposition, "filename")};
    // Browsers and curl write a quote so, and leave a percent sign as it is.
    constexpr std::string_view kQuote = "%22";
    while (part.fileName && text::contains(*part.fileName, kQuote)) {
        part.fileName->replace(part.fileName->find(kQuote), kQuote.size(), "\"");
    }
    // RFC 5987: filename*=UTF-8''caf%C3%A9.gcode
    if (const auto encoded = parameter(disposition, "filename*")) {
        part.fileName = percentDecode(encoded->substr(encoded->rfind('\'') + 1));
    }
    return part;
}

}  // namespace

MultipartReader::MultipartReader(std::string_view contentType, PartHandler& handler)
    : handler_(handler) {
    const std::string boundary = parameter(contentType, "boundary").value_or("");
    if (boundary.empty() || boundary.size() > kLongestBoundary) {
        refuse("its Content-Type names no usable boundary");
    }
    delimiter_ = "\r\n--" + boundary;
}

void MultipartReader::write(std::string_view bytes) {
    pending_ += bytes;
    std::string_view rest = pending_;
    bool goOn = true;
    while (goOn) {
        switch (state_) {
            case State::Preamble:
            case State::Content:
                goOn = readContent(rest);
                break;
            case State::AfterBoundary:
                goOn = readAfterBoundary(rest);
                break;
            case State::Headers:
                goOn = readHeaders(rest);
                break;
            case State::Finished:
                rest = {};
                goOn = false;
                break;
        }
    }
    pending_.erase(0, pending_.size() - rest.size());
}

void MultipartReader::finish() const {
    if (state_ == State::Preamble) {
        refuse("the boundary that its Content-Type names is not in it");
    }
    if (state_ != State::Finished) {
        refuse(fmt::format("it is cut off in or after the part {}, with no closing boundary",
                           text::quote(partName_)));
    }
}

bool MultipartReader::readContent(std::string_view& rest) {
    const std::size_t found = rest.find(delimiter_);
    const bool ends = found != std::string_view::npos;
    // The last few bytes may be the start of a delimiter.
    const std::size_t certain =
        ends ? found : rest.size() - std::min(rest.size(), delimiter_.size());
    if (state_ == State::Content && certain > 0) {
        handler_.writePart(rest.substr(0, certain));
    }
    rest.remove_prefix(certain);
    if (ends) {
        if (state_ == State::Content) {
            handler_.endPart();
        }
        rest.remove_prefix(delimiter_.size());
        state_ = State::AfterBoundary;
    }
    return ends;
}

bool MultipartReader::readAfterBoundary(std::string_view& rest) {
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t"), rest.size()));
    if (rest.size() < 2) {
        return false;
    }
    if (!rest.starts_with("--") && !rest.starts_with("\r\n")) {
        refuse("a boundary is followed by something other than a line end");
    }
    state_ = rest.starts_with("--") ? State::Finished : State::Headers;
    return true;
}

bool MultipartReader::readHeaders(std::string_view& rest) {
    constexpr std::string_view kBlankLine = "\r\n\r\n";
    const std::size_t end = rest.find(kBlankLine);
    if (std::min(end, rest.size()) > kLongestHeaders) {
        refuse("a part's headers are larger than the limit of 16 KiB");
    }
    if (end == std::string_view::npos) {
        return false;
    }
    Part part;
    for (std::string_view line : text::split(rest.substr(0, end), "\r\n")) {
        if (text::toLower(text::takeUntil(line, ':')) == "content-disposition") {
            part = readDisposition(line);
        }
    }
    if (part.name.empty()) {
        refuse("a part has no Content-Disposition with a name");
    }
    rest.remove_prefix(end + kBlankLine.size());
    partName_ = part.name;
    state_ = State::Content;
    handler_.beginPart(part);
    return true;
}

}  // namespace spinneret::http
