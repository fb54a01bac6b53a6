#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/bytes.h"

namespace spinneret::text {

inline constexpr std::string_view kUtf8Bom = "\xEF\xBB\xBF";

/// The iconv name of the encoding if a file that starts with `head` is UTF-16 or UTF-32, with or
/// without a byte order mark.
std::optional<std::string> detectWideEncoding(std::string_view head);

/// `source` as UTF-8. Reading throws InputError, naming `name`, on broken input.
std::unique_ptr<ByteSource> transcode(std::unique_ptr<ByteSource> source,
                                      const std::string& encoding, std::string name);

/// A text file as people save it (UTF-8, UTF-16, UTF-32 or Windows-1252, any line ends) as UTF-8
/// with LF line ends and no byte order mark. Throws InputError if it is not text.
std::string decode(const NamedBytes& file);

}  // namespace spinneret::text
