#pragma once

#include <cmath>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/limits.h"
#include "core/geometry/vec3.h"

/// An empty optional is null.
template <typename T>
struct nlohmann::adl_serializer<std::optional<T>> {
    static void to_json(nlohmann::json& json, const std::optional<T>& value) {
        json = value ? nlohmann::json(*value) : nlohmann::json();
    }

    static void from_json(const nlohmann::json& json, std::optional<T>& value) {
        value = json.is_null() ? std::nullopt : std::optional(json.get<T>());
    }
};

namespace spinneret {

using Json = nlohmann::json;

/// Throws a Problem that says where the text is broken, or that it is past a limit.
Json parseJson(std::string_view text, std::size_t mostValues = limits::kJsonValues);

/// Python writes the bare words Infinity and NaN, which JSON does not have. Throws Json::exception.
Json parsePythonJson(std::string_view written);

/// Never throws on text that is not UTF-8: bad bytes are replaced.
std::string dumpJson(const Json& value);

/// As [x, y, z].
void to_json(Json& json, const Vec3& point);
void from_json(const Json& json, Vec3& point);

inline double rounded(double value, double perUnit = 1000) {
    return std::round(value * perUnit) / perUnit;
}

inline Json orNull(const std::string& text) {
    return text.empty() ? Json() : Json(text);
}

/// In stored JSON, what is not known has no key.
template <typename T>
void putIfKnown(Json& object, const char* key, const std::optional<T>& value) {
    if (value) {
        object[key] = *value;
    }
}

template <typename T>
std::optional<T> getIfKnown(const Json& object, const char* key) {
    return object.contains(key) ? std::optional(object.at(key).get<T>()) : std::nullopt;
}

}  // namespace spinneret
