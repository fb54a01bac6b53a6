#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace spinneret {

/// The public names of an enum whose values count up from 0, as stored and as sent in the API.
template <typename Enum, std::size_t Count>
struct EnumNames {
    std::array<std::string_view, Count> names;

    constexpr std::string_view operator()(Enum value) const {
        return names.at(static_cast<std::size_t>(value));
    }

    constexpr std::optional<Enum> find(std::string_view name) const {
        for (std::size_t index = 0; index < Count; ++index) {
            if (names[index] == name) {
                return static_cast<Enum>(index);
            }
        }
        return std::nullopt;
    }
};

}  // namespace spinneret
