#include "core/compression/zip_stream.h"

#include <zlib.h>

#include "core/base/error.h"

namespace spinneret::compression {
namespace {

std::string inBytes(std::uint64_t value, unsigned count) {
    std::string bytes;
    for (unsigned index = 0; index < count; ++index) {
        bytes += static_cast<char>(value >> 8 * index);
    }
    return bytes;
}

}  // namespace

void ZipStream::add(std::string_view name, std::string_view bytes) {
    constexpr unsigned kVersion = 20;
    constexpr unsigned kFirstOfJanuary1980 = 0x21;
    const auto checksum = crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    // No flags, no packing and no time of day.
    const std::string facts = inBytes(kVersion, 2) + inBytes(0, 6) +
                              inBytes(kFirstOfJanuary1980, 2) + inBytes(checksum, 4) +
                              inBytes(bytes.size(), 4) + inBytes(bytes.size(), 4) +
                              inBytes(name.size(), 2) + inBytes(0, 2);
    directory_ += "PK\1\2" + inBytes(kVersion, 2) + facts + inBytes(0, 2) + inBytes(0, 8) +
                  inBytes(written_, 4);
    directory_ += name;
    const std::string header = "PK\3\4" + facts + std::string(name);
    written_ += header.size() + bytes.size();
    if (++files_ >= 0xFFFF || written_ + directory_.size() >= 0xFFFF'FFFF) {
        throw LimitError("The archive would be larger than the limit of 4 GiB or 65,535 files.");
    }
    sink_.write(header);
    sink_.write(bytes);
}

void ZipStream::finish() {
    sink_.write(directory_ + "PK\5\6" + inBytes(0, 4) + inBytes(files_, 2) + inBytes(files_, 2) +
                inBytes(directory_.size(), 4) + inBytes(written_, 4) + inBytes(0, 2));
}

}  // namespace spinneret::compression
