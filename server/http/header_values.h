#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace spinneret::http {

/// The type of a header such as `multipart/form-data; boundary=x`, in lower case.
std::string mediaType(std::string_view value);

/// The value of `name=...` in a list with `;` between its items, as in Content-Type,
/// Content-Disposition and Cookie.
std::optional<std::string> parameter(std::string_view value, std::string_view name);

/// Everything but letters, digits and `-._~` as `%XX`.
std::string percentEncode(std::string_view bytes);

/// Empty if the encoding is broken.
std::string percentDecode(std::string_view encoded);

struct ByteRange {
    std::uint64_t first = 0;
    std::uint64_t last = 0;
};

/// Reads a Range header for a file of `size` bytes. Nothing, which means the whole file, unless it
/// is one range of bytes. Throws Problem if that lies past the end.
std::optional<ByteRange> readRange(std::string_view value, std::uint64_t size);

}  // namespace spinneret::http
