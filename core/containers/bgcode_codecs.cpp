#include "core/containers/bgcode_codecs.h"

#include <cstdint>

#include "core/text/strings.h"

namespace spinneret::containers {
namespace {

constexpr unsigned kLengthBits = 4;

/// Reads from the most significant bit down. Past the end come zeros.
class BitReader {
public:
    explicit BitReader(std::string_view bytes) : rest_(bytes) {}

    std::size_t take(unsigned count) {
        while (held_ < count) {
            overrun_ = overrun_ || rest_.empty();
            bits_ = bits_ << 8U | (rest_.empty() ? 0U : static_cast<unsigned char>(rest_.front()));
            rest_.remove_prefix(rest_.empty() ? 0 : 1);
            held_ += 8;
        }
        held_ -= count;
        return bits_ >> held_ & ((1U << count) - 1);
    }

    bool overrun() const {
        return overrun_;
    }

private:
    std::string_view rest_;
    std::uint32_t bits_ = 0;
    unsigned held_ = 0;
    bool overrun_ = false;
};

class MeatUnpacker {
public:
    explicit MeatUnpacker(std::string_view packed) : rest_(packed) {}

    std::string run() {
        while (!rest_.empty()) {
            if (text::consume(rest_, "\xFF\xFF")) {
                obey(takeByte());
            } else if (packing_) {
                const auto pair = static_cast<unsigned char>(takeByte());
                // A line's end fills its byte.
                if (putNibble(pair & 0xFU) != '\n' || (pair & 0xFU) == kWholeByte) {
                    putNibble(pair >> 4U);
                }
            } else {
                put(takeByte());
            }
        }
        return std::move(text_);
    }

private:
    static constexpr unsigned kWholeByte = 15;

    char takeByte() {
        const char byte = rest_.empty() ? '\n' : rest_.front();
        rest_.remove_prefix(rest_.empty() ? 0 : 1);
        return byte;
    }

    void obey(char command) {
        if (command == '\xFB' || command == '\xFA' || command == '\xF9') {
            packing_ = command == '\xFB';
        } else if (command == '\xF7' || command == '\xF6') {
            spaceless_ = command == '\xF7';
        }
    }

    char putNibble(unsigned nibble) {
        const std::string_view table = spaceless_ ? "0123456789.E\nGX" : "0123456789. \nGX";
        const char c = nibble == kWholeByte ? takeByte() : table[nibble];
        put(c);
        return c;
    }

    void put(char c) {
        const bool startsLine = text_.empty() || text_.back() == '\n';
        if (startsLine && c == '\n') {
            return;
        }
        inWords_ = startsLine ? c == 'G' : inWords_ && c != ';' && c != '"';
        if (inWords_ && !startsLine && text::isLetter(c) && text_.back() != ' ') {
            text_ += ' ';
        }
        text_ += c;
    }

    std::string_view rest_;
    std::string text_;
    bool packing_ = false;
    bool spaceless_ = false;
    bool inWords_ = false;
};

}  // namespace

std::optional<std::string> unshrink(std::string_view packed, unsigned windowBits,
                                    std::size_t size) {
    BitReader bits(packed);
    std::string plain;
    while (plain.size() < size && !bits.overrun()) {
        if (bits.take(1) == 1) {
            plain += static_cast<char>(bits.take(8));
            continue;
        }
        const std::size_t distance = bits.take(windowBits) + 1;
        for (std::size_t left = bits.take(kLengthBits) + 1; left > 0 && plain.size() < size;
             --left) {
            plain += distance > plain.size() ? '\0' : plain[plain.size() - distance];
        }
    }
    return bits.overrun() ? std::nullopt : std::optional(std::move(plain));
}

std::string unpackMeat(std::string_view packed) {
    return MeatUnpacker(packed).run();
}

}  // namespace spinneret::containers
