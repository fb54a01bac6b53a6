#pragma once

#include <filesystem>

#include "core/runtime/file_descriptor.h"

namespace spinneret::serial {

/// A pseudo-terminal that stands in for a printer's port, with a link for hosts to open. The link
/// goes when this does.
class Pty {
public:
    /// Replaces a link left at `link`, but no other file. Throws InputError.
    explicit Pty(std::filesystem::path link);
    Pty(const Pty&) = delete;
    Pty& operator=(const Pty&) = delete;
    ~Pty();

    /// The printer's end. Call it once.
    FileDescriptor takePrinterEnd() {
        return std::move(printerEnd_);
    }

    const std::filesystem::path& device() const {
        return device_;
    }

private:
    std::filesystem::path link_;
    std::filesystem::path device_;
    FileDescriptor printerEnd_;
    /// Held open, or the printer's end would fail whenever no host is connected.
    FileDescriptor hostEnd_;
};

}  // namespace spinneret::serial
