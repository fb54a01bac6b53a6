#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "core/base/bytes.h"
#include "core/base/limits.h"

/// The files that slicers send: text, `.gz`, `.bgcode`, `.ufp` and `.gcode.3mf`. A file's first
/// bytes say what it is, not its name.
namespace spinneret::containers {

struct OpenedJob {
    /// UTF-8 text. Reading it throws InputError where the file is damaged or cut off.
    std::unique_ptr<ByteSource> gcode;
    /// Whether that text differs from the file's bytes.
    bool converted = false;
    std::uint64_t plates = 1;
    /// A picture that lies beside the G-code in an archive, or nothing.
    std::string thumbnail;
    /// What a person should know of the choice of plate, or nothing.
    std::string note;
};

/// `name` is what messages call the file. Without a `plate`, the first is taken. Only an archive
/// needs `file` to seek. Throws InputError, and LimitError past `limit` bytes of G-code.
OpenedJob openJob(std::unique_ptr<SeekableSource> file, const std::string& name,
                  std::optional<std::uint64_t> plate = {}, std::uint64_t limit = limits::kJobBytes);

}  // namespace spinneret::containers
