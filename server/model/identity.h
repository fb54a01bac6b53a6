#pragma once

#include <cstdint>
#include <string>

#include "core/base/names.h"

namespace spinneret {

/// Each role may do all that the ones before it may.
enum class Role { Viewer, Operator, Admin };
inline constexpr EnumNames<Role, 3> kRoleNames{{"viewer", "operator", "admin"}};

inline constexpr std::int64_t kSessionSeconds = 30LL * 24 * 3600;

/// A user or an API key.
struct Identity {
    std::int64_t id = 0;
    std::string name;
    Role role = Role::Viewer;
    bool isKey = false;
};

/// What a caller has shown. Either or both may be empty.
struct Credentials {
    std::string apiKey;
    std::string sessionToken;
};

}  // namespace spinneret
