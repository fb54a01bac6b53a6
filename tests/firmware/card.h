#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include "tests/firmware/chip.h"

namespace emulator {

/// The slot on the SPI bus, with an SDHC card whose blocks are those of a file.
class Card {
public:
    /// With an empty path, the slot is empty.
    Card(Chip& chip, const Printer& printer, const std::filesystem::path& image);
    Card(const Card&) = delete;
    Card& operator=(const Card&) = delete;

private:
    std::uint8_t exchange(std::uint8_t byte);
    void answer(int command, std::uint32_t argument);
    void sendBlock(std::uint32_t block);
    void takeData(std::uint8_t byte);

    std::fstream image_;
    /// The block whose data is awaited, and what has come of it, from its start token on.
    std::optional<std::uint32_t> writing_;
    std::string written_;
    std::vector<std::uint8_t> request_;
    std::deque<std::uint8_t> reply_;
};

}  // namespace emulator
