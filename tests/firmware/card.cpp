#include "tests/firmware/card.h"

#include <array>
#include <stdexcept>

namespace emulator {
namespace {

constexpr std::size_t kRequestBytes = 6;
constexpr std::streamsize kBlockBytes = 512;

// The commands of the card's SPI mode that Marlin uses.
constexpr int kGoIdle = 0;
constexpr int kCheckVoltage = 8;
constexpr int kStatus = 13;
constexpr int kReadBlock = 17;
constexpr int kWriteBlock = 24;
constexpr int kInitialise = 41;
constexpr int kApplicationCommand = 55;
constexpr int kReadConditions = 58;
constexpr int kSwitchCrc = 59;

constexpr std::uint8_t kReady = 0;
constexpr std::uint8_t kIdle = 1;
constexpr std::uint8_t kIllegal = 4;
constexpr std::uint8_t kDataAccepted = 5;
constexpr std::uint8_t kPoweredHighCapacity = 0xc0;
constexpr std::uint8_t kStartOfBlock = 0xfe;

/// CRC-16/XMODEM, which some builds check.
std::uint16_t addToCrc(std::uint16_t crc, std::uint8_t byte) {
    int sum = crc ^ (byte << 8);
    for (int bit = 0; bit < 8; ++bit) {
        sum = (sum & 0x8000) != 0 ? (sum << 1) ^ 0x1021 : sum << 1;
    }
    return static_cast<std::uint16_t>(sum);
}

}  // namespace

Card::Card(Chip& chip, const Printer& printer, const std::filesystem::path& image)
    : image_(image, std::ios::in | std::ios::out | std::ios::binary) {
    if (!image.empty() && !image_.is_open()) {
        throw std::runtime_error("Cannot open " + image.string());
    }
    if (printer.cardDetect) {
        chip.setInput(*printer.cardDetect, !image_.is_open());
    }
    chip.onEdge(printer.cardSelect, [this](bool) { request_.clear(); });
    if (image_.is_open()) {
        chip.onSpi(printer.cardSelect, [this](std::uint8_t byte) { return exchange(byte); });
    }
}

std::uint8_t Card::exchange(std::uint8_t byte) {
    std::uint8_t shiftedOut = 0xff;
    if (!reply_.empty()) {
        shiftedOut = reply_.front();
        reply_.pop_front();
    }
    if (writing_) {
        takeData(byte);
        return shiftedOut;
    }
    // A request starts with the bits 01.
    if (!request_.empty() || byte >> 6 == 1) {
        request_.push_back(byte);
    }
    if (request_.size() == kRequestBytes) {
        std::uint32_t argument = 0;
        for (std::size_t index = 1; index <= 4; ++index) {
            argument = argument << 8 | request_[index];
        }
        answer(request_[0] & 0x3f, argument);
        request_.clear();
    }
    return shiftedOut;
}

void Card::answer(int command, std::uint32_t argument) {
    switch (command) {
        case kGoIdle:
        case kSwitchCrc:
            reply_ = {kIdle};
            break;
        case kCheckVoltage:
            reply_ = {kIdle, 0, 0, 1, static_cast<std::uint8_t>(argument)};
            break;
        case kApplicationCommand:
        case kInitialise:
            reply_ = {kReady};
            break;
        case kReadConditions:
            reply_ = {kReady, kPoweredHighCapacity, 0, 0, 0};
            break;
        case kReadBlock:
            sendBlock(argument);
            break;
        case kWriteBlock:
            writing_ = argument;
            reply_ = {kReady};
            break;
        case kStatus:
            reply_ = {kReady, 0};
            break;
        default:
            reply_ = {kIllegal};
    }
}

void Card::sendBlock(std::uint32_t block) {
    std::array<char, kBlockBytes> bytes{};
    image_.clear();
    image_.seekg(block * kBlockBytes);
    image_.read(bytes.data(), kBlockBytes);
    reply_ = {kReady, kStartOfBlock};
    std::uint16_t crc = 0;
    for (const char byte : bytes) {
        reply_.push_back(static_cast<std::uint8_t>(byte));
        crc = addToCrc(crc, reply_.back());
    }
    reply_.push_back(static_cast<std::uint8_t>(crc >> 8));
    reply_.push_back(static_cast<std::uint8_t>(crc));
}

void Card::takeData(std::uint8_t byte) {
    if (!written_.empty() || byte == kStartOfBlock) {
        written_ += static_cast<char>(byte);
    }
    // The start token, the block, and a CRC.
    if (written_.size() == 1 + kBlockBytes + 2) {
        image_.clear();
        image_.seekp(*writing_ * kBlockBytes);
        image_.write(&written_[1], kBlockBytes);
        writing_.reset();
        written_.clear();
        reply_ = {kDataAccepted};
    }
}

}  // namespace emulator
