#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "server/model/json.h"

/// In stored JSON, what is not known has no key.
namespace spinneret::store {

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

}  // namespace spinneret::store
