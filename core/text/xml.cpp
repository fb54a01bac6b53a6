#include "core/text/xml.h"

#include <expat.h>
#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/limits.h"

namespace spinneret::text {
namespace {

constexpr std::size_t kLongestXmlText = 256;
/// expat reads an unfinished tag again for each piece, so a huge one would take very long.
constexpr std::uint64_t kLongestXmlTag = 16 * limits::kMiB;

std::string_view localName(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

struct XmlReading {
    XmlReading(const char* encoding, const XmlHandlers& given)
        : parser(XML_ParserCreate(encoding)), handlers(given) {
        XML_SetUserData(parser, this);
        XML_SetElementHandler(parser, onStart, onEnd);
        XML_SetCharacterDataHandler(parser, onText);
    }
    XmlReading(const XmlReading&) = delete;
    XmlReading& operator=(const XmlReading&) = delete;
    ~XmlReading() {
        XML_ParserFree(parser);
    }

    void parse(std::string_view piece, bool isLast) const {
        if (XML_Parse(parser, piece.data(), static_cast<int>(piece.size()),
                      isLast ? XML_TRUE : XML_FALSE) != XML_STATUS_OK) {
            fail();
        }
    }

    XML_Parser parser;
    const XmlHandlers& handlers;
    std::string text;
    int depth = 0;
    std::exception_ptr failure;

    /// Nothing may be thrown through expat.
    template <typename Step>
    static void guard(void* self, const Step& step) {
        auto& reading = *static_cast<XmlReading*>(self);
        try {
            if (!reading.failure) {
                step(reading);
            }
        } catch (...) {
            reading.failure = std::current_exception();
            XML_StopParser(reading.parser, XML_FALSE);
        }
    }

    static void onStart(void* self, const char* name, const char** attributes) {
        guard(self, [&](XmlReading& reading) {
            if (++reading.depth > limits::kNestingDepth) {
                throw LimitError(fmt::format("it is nested deeper than the limit of {} levels.",
                                             limits::kNestingDepth));
            }
            reading.text.clear();
            reading.handlers.onStart({localName(name), attributes});
        });
    }

    static void onEnd(void* self, const char* name) {
        guard(self, [&](XmlReading& reading) {
            --reading.depth;
            if (reading.handlers.onEnd) {
                reading.handlers.onEnd(localName(name), reading.text);
            }
        });
    }

    static void onText(void* self, const char* text, int length) {
        guard(self, [&](XmlReading& reading) {
            if (reading.text.size() < kLongestXmlText) {
                reading.text.append(text, static_cast<std::size_t>(length));
            }
        });
    }

    [[noreturn]] void fail() const {
        const auto line = XML_GetCurrentLineNumber(parser);
        if (!failure) {
            throw InputError(fmt::format("its XML is broken or cut off: {} on line {}.",
                                         XML_ErrorString(XML_GetErrorCode(parser)), line));
        }
        try {
            std::rethrow_exception(failure);
        } catch (const InputError&) {
            rethrowWithPlace(fmt::format("line {}", line));
        }
    }
};

}  // namespace

std::optional<std::string_view> XmlTag::find(std::string_view attribute) const {
    for (const char** pair = attributes; *pair != nullptr; pair += 2) {
        if (localName(pair[0]) == attribute) {
            return pair[1];
        }
    }
    return std::nullopt;
}

void readXml(ByteSource& source, const char* encoding, const XmlHandlers& handlers) {
    XmlReading reading(encoding, handlers);
    std::string piece(kPieceBytes, '\0');
    std::uint64_t sinceTag = 0;
    for (bool ended = false; !ended;) {
        const std::size_t count = source.read(piece);
        ended = count == 0;
        sinceTag = piece.find('<') < count ? 0 : sinceTag + count;
        if (sinceTag > kLongestXmlTag) {
            throw LimitError("one of its XML elements is larger than the limit of 16 MiB.");
        }
        reading.parse({piece.data(), count}, ended);
    }
}

void readXml(std::string_view utf8, const XmlHandlers& handlers) {
    XmlReading reading("UTF-8", handlers);
    reading.parse(utf8, true);
}

}  // namespace spinneret::text
