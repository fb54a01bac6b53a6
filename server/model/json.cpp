#include "server/model/json.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/text/strings.h"
#include "server/model/problem.h"

namespace spinneret {
namespace {

/// Checked before parsing: the library copies and prints by recursion, and its own hook for this
/// takes quadratic time on a long list of objects. A value takes some 30 times its text's memory.
void requireWithinLimits(std::string_view text, std::size_t mostValues) {
    std::size_t values = 0;
    int depth = 0;
    bool quoted = false;
    for (std::size_t index = 0; index < text.size(); ++index) {
        const char c = text[index];
        if (c == '"') {
            quoted = !quoted;
        } else if (quoted) {
            index += c == '\\' ? 1 : 0;
        } else if ((c == ',' || c == '[' || c == '{') && ++values > mostValues) {
            throw Problem(
                HttpStatus::TooLarge,
                fmt::format("The JSON has more values than the limit of {}.", mostValues));
        } else if (c == ']' || c == '}') {
            --depth;
        } else if ((c == '[' || c == '{') && ++depth > limits::kNestingDepth) {
            throw Problem(HttpStatus::BadRequest,
                          fmt::format("The JSON is nested deeper than the limit of {} levels.",
                                      limits::kNestingDepth));
        }
    }
}

}  // namespace

Json parseJson(std::string_view text, std::size_t mostValues) {
    requireWithinLimits(text, mostValues);
    try {
        return Json::parse(text);
    } catch (const Json::exception& error) {
        constexpr std::size_t kShownBytes = 200;
        std::string_view cause = error.what();
        text::takeUntil(cause, ']');
        throw Problem(HttpStatus::BadRequest,
                      "This is not valid JSON:" + text::printable(cause.substr(0, kShownBytes)));
    }
}

Json parsePythonJson(std::string_view written) {
    std::string strict;
    bool inString = false;
    while (!written.empty()) {
        if (!inString && (text::consume(written, "Infinity") || text::consume(written, "NaN"))) {
            strict += '0';
            continue;
        }
        const std::string_view next = written.substr(0, written.front() == '\\' ? 2 : 1);
        inString = inString != (next == "\"");
        strict += next;
        written.remove_prefix(next.size());
    }
    return Json::parse(strict);
}

void to_json(Json& json, const Vec3& point) {
    json = {point.x, point.y, point.z};
}

void from_json(const Json& json, Vec3& point) {
    point = {json.at(0), json.at(1), json.at(2)};
}

std::string dumpJson(const Json& value) {
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace spinneret
