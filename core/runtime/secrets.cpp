#include "core/runtime/secrets.h"

#include <sodium.h>

#include <array>
#include <span>
#include <stdexcept>

namespace spinneret::secrets {
namespace {

void initialize() {
    static const bool ready = sodium_init() >= 0;
    if (!ready) {
        throw std::runtime_error("libsodium cannot start");
    }
}

std::string toHex(std::span<const unsigned char> bytes) {
    std::string hex(2 * bytes.size(), '\0');
    sodium_bin2hex(hex.data(), hex.size() + 1, bytes.data(), bytes.size());
    return hex;
}

}  // namespace

std::string randomToken() {
    initialize();
    std::array<unsigned char, 20> bytes{};
    randombytes_buf(bytes.data(), bytes.size());
    return toHex(bytes);
}

std::string hashToken(std::string_view token) {
    initialize();
    std::array<unsigned char, crypto_generichash_BYTES> hash{};
    crypto_generichash(hash.data(), hash.size(),
                       reinterpret_cast<const unsigned char*>(token.data()), token.size(), nullptr,
                       0);
    return toHex(hash);
}

std::string hashPassword(std::string_view password) {
    initialize();
    std::array<char, crypto_pwhash_STRBYTES> hash{};
    if (crypto_pwhash_str_alg(
            hash.data(), password.data(), password.size(), crypto_pwhash_OPSLIMIT_INTERACTIVE,
            crypto_pwhash_MEMLIMIT_INTERACTIVE, crypto_pwhash_ALG_ARGON2ID13) != 0) {
        throw std::runtime_error("there is not enough memory to hash a password");
    }
    return hash.data();
}

bool verifyPassword(const std::string& hash, std::string_view password) {
    initialize();
    return crypto_pwhash_str_verify(hash.c_str(), password.data(), password.size()) == 0;
}

bool areEqual(std::string_view one, std::string_view other) {
    return hashToken(one) == hashToken(other);
}

std::string sign(std::string_view key, std::string_view message) {
    initialize();
    crypto_auth_hmacsha256_state state{};
    std::array<unsigned char, crypto_auth_hmacsha256_BYTES> code{};
    crypto_auth_hmacsha256_init(&state, reinterpret_cast<const unsigned char*>(key.data()),
                                key.size());
    crypto_auth_hmacsha256_update(&state, reinterpret_cast<const unsigned char*>(message.data()),
                                  message.size());
    crypto_auth_hmacsha256_final(&state, code.data());
    return toHex(code);
}

std::string hashContent(ByteSource& source) {
    struct Hasher : ByteSink {
        crypto_generichash_state state{};

        void write(std::string_view bytes) override {
            crypto_generichash_update(&state, reinterpret_cast<const unsigned char*>(bytes.data()),
                                      bytes.size());
        }
    } hasher;
    std::array<unsigned char, 20> hash{};
    initialize();
    crypto_generichash_init(&hasher.state, nullptr, 0, hash.size());
    copyAll(source, hasher);
    crypto_generichash_final(&hasher.state, hash.data(), hash.size());
    return toHex(hash);
}

}  // namespace spinneret::secrets
