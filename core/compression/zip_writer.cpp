#include "core/compression/zip_writer.h"

#include <zlib.h>

#include <algorithm>
#include <memory>

namespace spinneret::compression {
namespace {

constexpr unsigned kPlainVersion = 20;
constexpr unsigned kZip64Version = 45;
/// In a field of 16 or 32 bits, these send the reader to ZIP64's.
constexpr std::uint64_t kFull16 = 0xFFFF;
constexpr std::uint64_t kFull32 = 0xFFFF'FFFF;

std::string inBytes(std::uint64_t value, unsigned count) {
    std::string bytes;
    for (unsigned index = 0; index < count; ++index) {
        bytes += static_cast<char>(value >> 8 * index);
    }
    return bytes;
}

std::string zip64Field(const std::string& values) {
    return values.empty() ? "" : inBytes(1, 2) + inBytes(values.size(), 2) + values;
}

uLong extendChecksum(uLong checksum, std::string_view bytes) {
    return crc32_z(checksum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace

struct ZipWriter::Entry {
    std::string_view name;
    std::uint64_t offset = 0;
    /// Its checksum and sizes then follow its bytes.
    bool isDeflated = false;
    /// Its sizes take 64 bits.
    bool isLarge = false;
    uLong checksum = 0;
    std::uint64_t size = 0;
    std::uint64_t packedSize = 0;

    unsigned version() const {
        return isLarge || offset >= kFull32 ? kZip64Version : kPlainVersion;
    }

    std::string largeSizes() const {
        return isLarge ? inBytes(size, 8) + inBytes(packedSize, 8) : "";
    }

    /// What its header and its line in the directory share.
    std::string describe(const std::string& extra) const {
        constexpr unsigned kSizesFollow = 8;
        constexpr unsigned kMidnightOfJanuary1st1980 = 0x21'0000;
        return inBytes(version(), 2) + inBytes(isDeflated ? kSizesFollow : 0, 2) +
               inBytes(isDeflated ? Z_DEFLATED : 0, 2) + inBytes(kMidnightOfJanuary1st1980, 4) +
               inBytes(checksum, 4) + inBytes(isLarge ? kFull32 : packedSize, 4) +
               inBytes(isLarge ? kFull32 : size, 4) + inBytes(name.size(), 2) +
               inBytes(extra.size(), 2);
    }
};

void ZipWriter::store(std::string_view name, std::string_view bytes) {
    const Entry entry{.name = name,
                      .offset = written_,
                      .isLarge = bytes.size() >= kFull32,
                      .checksum = extendChecksum(0, bytes),
                      .size = bytes.size(),
                      .packedSize = bytes.size()};
    begin(entry);
    write(bytes);
    list(entry);
}

void ZipWriter::deflate(std::string_view name, SeekableSource& source) {
    constexpr int kMemoryLevel = 8;
    z_stream stream{};
    if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, kMemoryLevel,
                     Z_DEFAULT_STRATEGY) != Z_OK) {
        throw std::bad_alloc();
    }
    const std::unique_ptr<z_stream, int (*)(z_stream*)> endAtLast(&stream, deflateEnd);
    // Packing can make a file a little larger.
    Entry entry{name, written_, true, source.size() >= kFull32 / 2};
    begin(entry);
    std::string piece(kPieceBytes, '\0');
    std::string packed(kPieceBytes, '\0');
    for (bool ended = false; !ended;) {
        const std::size_t count = source.read(piece);
        ended = count == 0;
        entry.checksum = extendChecksum(entry.checksum, {piece.data(), count});
        entry.size += count;
        stream.next_in = reinterpret_cast<Bytef*>(piece.data());
        stream.avail_in = static_cast<uInt>(count);
        do {
            stream.next_out = reinterpret_cast<Bytef*>(packed.data());
            stream.avail_out = kPieceBytes;
            ::deflate(&stream, ended ? Z_FINISH : Z_NO_FLUSH);
            write({packed.data(), kPieceBytes - stream.avail_out});
            entry.packedSize += kPieceBytes - stream.avail_out;
        } while (stream.avail_out == 0);
    }
    const unsigned width = entry.isLarge ? 8 : 4;
    write("PK\7\10" + inBytes(entry.checksum, 4) + inBytes(entry.packedSize, width) +
          inBytes(entry.size, width));
    list(entry);
}

void ZipWriter::finish() {
    const std::uint64_t start = written_;
    write(directory_);
    if (files_ >= kFull16 || written_ >= kFull32) {
        const std::uint64_t end = written_;
        const std::string record = inBytes(kZip64Version, 2) + inBytes(kZip64Version, 2) +
                                   inBytes(0, 8) + inBytes(files_, 8) + inBytes(files_, 8) +
                                   inBytes(directory_.size(), 8) + inBytes(start, 8);
        write("PK\6\6" + inBytes(record.size(), 8) + record);
        write("PK\6\7" + inBytes(0, 4) + inBytes(end, 8) + inBytes(1, 4));
    }
    const std::string count = inBytes(std::min(files_, kFull16), 2);
    write("PK\5\6" + inBytes(0, 4) + count + count + inBytes(directory_.size(), 4) +
          inBytes(std::min(start, kFull32), 4) + inBytes(0, 2));
}

void ZipWriter::begin(const Entry& entry) {
    const std::string extra = zip64Field(entry.largeSizes());
    write("PK\3\4" + entry.describe(extra) + std::string(entry.name) + extra);
}

void ZipWriter::list(const Entry& entry) {
    const std::string extra =
        zip64Field(entry.largeSizes() + (entry.offset >= kFull32 ? inBytes(entry.offset, 8) : ""));
    // No comment, disk number or attributes.
    directory_ += "PK\1\2" + inBytes(entry.version(), 2) + entry.describe(extra) + inBytes(0, 2) +
                  inBytes(0, 8) + inBytes(std::min(entry.offset, kFull32), 4) +
                  std::string(entry.name) + extra;
    ++files_;
}

void ZipWriter::write(std::string_view bytes) {
    sink_.write(bytes);
    written_ += bytes.size();
}

}  // namespace spinneret::compression
