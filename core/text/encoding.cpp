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

constexpr std::size_t kPieceBytes = 65'536;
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
    StringSource source(file.bytes);
    StringSink sink;
    transcode(source, encoding.value_or("WINDOWS-1252"), sink, file.name);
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

void transcode(ByteSource& source, const std::string& encoding, ByteSink& sink,
               std::string_view name) {
    iconv_t handle = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(handle) == -1) {
        throw InputError(fmt::format("{} is {}, which this system cannot read.", name, encoding));
    }
    const std::unique_ptr<void, int (*)(iconv_t)> converter(handle, iconv_close);

    std::vector<char> input(kPieceBytes);
    std::vector<char> output(3 * kPieceBytes);
    std::size_t waiting = 0;
    bool broken = false;
    while (!broken) {
        const std::size_t count = source.read(std::span(input).subspan(waiting));
        if (count == 0) {
            break;
        }
        waiting += count;
        char* from = input.data();
        char* to = output.data();
        std::size_t room = output.size();
        const std::size_t result = iconv(handle, &from, &waiting, &to, &room);
        broken = result == static_cast<std::size_t>(-1) && errno == EILSEQ;
        sink.write({output.data(), to});
        std::copy_n(from, waiting, input.begin());
    }
    if (waiting > 0) {
        throw InputError(
            fmt::format("{} looks like {} text, but is damaged or cut off. Save it again as UTF-8.",
                        name, encoding));
    }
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
