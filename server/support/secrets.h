#pragma once

#include <string>
#include <string_view>

namespace spinneret::secrets {

/// 160 random bits as hex digits.
std::string randomToken();

/// BLAKE2b as hex digits. Enough for random tokens, which cannot be guessed.
std::string hashToken(std::string_view token);

/// Argon2id. It takes 64 MiB and about 0.1 s, so keep both off the event loop.
std::string hashPassword(std::string_view password);
bool verifyPassword(const std::string& hash, std::string_view password);

}  // namespace spinneret::secrets
