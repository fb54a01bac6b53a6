#pragma once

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

}  // namespace spinneret::http
