#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "tests/firmware/chip.h"
#include "tests/firmware/log.h"

namespace emulator {

/// Joins the UART to a pty at the printer's baud rate, and logs each line that passes.
class Wire {
public:
    Wire(Chip& chip, int baud, const std::filesystem::path& link, Log& log);
    Wire(const Wire&) = delete;
    Wire& operator=(const Wire&) = delete;
    ~Wire();

    /// Carries as many bytes as fit in that time.
    void update(double elapsed);
    double usedAt() const;

private:
    void record(std::string& line, std::string_view direction, char byte);

    Chip& chip_;
    Log& log_;
    int baud_;
    int pty_;
    std::string toHost_;
    std::string hostLine_;
    std::string printerLine_;
    double usedAt_ = 0;
};

}  // namespace emulator
