#pragma once

#include <string>
#include <string_view>

#include "core/base/bytes.h"

namespace spinneret::secrets {

/// 160 random bits as hex digits.
std::string randomToken();

/// BLAKE2b as hex digits. Enough for random tokens, which cannot be guessed.
std::string hashToken(std::string_view token);

/// Argon2id. It takes 64 MiB and about 0.1 s, so keep both off the event loop.
std::string hashPassword(std::string_view password);
bool verifyPassword(const std::string& hash, std::string_view password);

/// Takes as long wherever the two differ.
bool areEqual(std::string_view one, std::string_view other);

/// HMAC-SHA256 as hex digits.
std::string sign(std::string_view key, std::string_view message);

/// 160 bits of BLAKE2b as hex digits.
std::string hashContent(ByteSource& source);

}  // namespace spinneret::secrets
