#include "core/text/encoding.h"

#include <fmt/core.h>
#include <iconv.h>
#include <utf8.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/base/error.h"
#include "core/text/strings.h"

namespace spinneret::text {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kNoBreakSpace = "\u00A0";
constexpr char kDosEndOfFile = '\x1A';

/// Mostly-ASCII text in UTF-16 has a zero in every other byte, and nowhere else.
bool hasZerosAt(std::string_view head, std::size_t parity) {
    const std::size_t pairs = std::min<std::size_t>(head.size() / 2, 256);
    std::size_t matching = 0;
    for (std::size_t pair = 0; pair < pairs; ++pair) {
        if (head[2 * pair + parity] == '\0' && head[2 * pair + 1 - parity] != '\0') {
            ++matching;
        }
    }
    return pairs > 0 && matching * 4 >= pairs * 3;
}

class Transcoder : public PieceSource {
public:
    Transcoder(std::unique_ptr<ByteSource> source, std::string encoding, std::string name)
        : source_(std::move(source)), encoding_(std::move(encoding)), name_(std::move(name)) {
        iconv_t handle = iconv_open("UTF-8", encoding_.c_str());
        if (reinterpret_cast<std::intptr_t>(handle) == -1) {
            throw InputError(
                fmt::format("{} is {}, which this system cannot read.", name_, encoding_));
        }
        converter_.reset(handle);
    }

private:
    bool makePiece(std::string& piece) override {
        const std::size_t count = source_->read(std::span(input_).subspan(waiting_));
        waiting_ += count;
        piece.resize(3 * waiting_);
        char* from = input_.data();
        char* to = piece.data();
        std::size_t room = piece.size();
        const std::size_t result = iconv(converter_.get(), &from, &waiting_, &to, &room);
        if (result == static_cast<std::size_t>(-1) && (errno == EILSEQ || count == 0)) {
            throw InputError(fmt::format(
                "{} looks like {} text, but is damaged or cut off. Save it again as UTF-8.", name_,
                encoding_));
        }
        piece.resize(piece.size() - room);
        std::copy_n(from, waiting_, input_.begin());
        return count > 0;
    }

    std::unique_ptr<ByteSource> source_;
    std::string encoding_;
    std::string name_;
    std::unique_ptr<void, int (*)(iconv_t)> converter_{nullptr, iconv_close};
    std::vector<char> input_ = std::vector<char>(kPieceBytes);
    /// The start of a character whose end has not been read yet.
    std::size_t waiting_ = 0;
};

std::string toUtf8(const NamedBytes& file) {
    auto encoding = detectWideEncoding(file.bytes);
    if (!encoding && contains(file.bytes, "\0"sv)) {
        throw InputError(fmt::format(
            "{} is not a text file. Save it as plain text, or as CSV from a spreadsheet.",
            file.name));
    }
    if (!encoding && utf8::is_valid(file.bytes.begin(), file.bytes.end())) {
        return file.bytes;
    }
    Transcoder source(std::make_unique<StringSource>(file.bytes), encoding.value_or("WINDOWS-1252"),
                      file.name);
    StringSink sink;
    copyAll(source, sink);
    return sink.bytes();
}

}  // namespace

std::optional<std::string> detectWideEncoding(std::string_view head) {
    if (head.starts_with("\xFF\xFE\0\0"sv)) {
        return "UTF-32LE";
    }
    if (head.starts_with("\0\0\xFE\xFF"sv)) {
        return "UTF-32BE";
    }
    if (head.starts_with("\xFF\xFE") || hasZerosAt(head, 1)) {
        return "UTF-16LE";
    }
    if (head.starts_with("\xFE\xFF") || hasZerosAt(head, 0)) {
        return "UTF-16BE";
    }
    return std::nullopt;
}

std::unique_ptr<ByteSource> transcode(std::unique_ptr<ByteSource> source,
                                      const std::string& encoding, std::string name) {
    return std::make_unique<Transcoder>(std::move(source), encoding, std::move(name));
}

std::string decode(const NamedBytes& file) {
    const std::string utf8 = toUtf8(file);
    std::string_view rest = utf8;
    if (rest.ends_with(kDosEndOfFile)) {
        rest.remove_suffix(1);
    }
    std::string plain;
    plain.reserve(rest.size());
    while (!rest.empty()) {
        if (consume(rest, "\r\n") || consume(rest, "\r")) {
            plain += '\n';
        } else if (consume(rest, kNoBreakSpace)) {
            plain += ' ';
        } else if (!consume(rest, kUtf8Bom)) {
            plain += rest.front();
            rest.remove_prefix(1);
        }
    }
    return plain;
}

}  // namespace spinneret::text
