#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/base/bytes.h"

namespace spinneret::gcode {

[[noreturn]] void refuseAsNoGcode(std::string_view name, std::string_view reason);

/// Passes a file on, and throws InputError at once if its start shows that it is not G-code.
class CheckedSource : public ByteSource {
public:
    /// `source` must outlive this one. `name` is what messages call it.
    CheckedSource(ByteSource& source, std::string_view name);

    std::size_t read(std::span<char> buffer) override;

private:
    ByteSource& source_;
    StringSource head_;
};

}  // namespace spinneret::gcode
