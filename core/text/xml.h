#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "core/base/bytes.h"

namespace spinneret::text {

/// An element's start. Its views last only for the call that it is passed to.
struct XmlTag {
    /// Without its namespace's prefix, as are the names of attributes.
    std::string_view name;
    const char** attributes = nullptr;

    std::optional<std::string_view> find(std::string_view attribute) const;
};

struct XmlHandlers {
    std::function<void(const XmlTag&)> onStart;
    /// With the text since the last tag, if that is short.
    std::function<void(std::string_view name, std::string_view text)> onEnd;
};

/// Reads XML in pieces. Throws InputError with the line, for broken XML or what a handler throws.
void readXml(ByteSource& source, const char* encoding, const XmlHandlers& handlers);
/// The same for a text that is held whole, whose tags may be of any length.
void readXml(std::string_view utf8, const XmlHandlers& handlers);

}  // namespace spinneret::text
