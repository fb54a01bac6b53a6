#include <zlib.h>

#include "core/containers/bgcode_codecs.h"
#include "tests/core/jobs.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace std::string_literals;
using test::checkContains;
using test::unpack;

namespace {

std::string littleEndian(std::size_t value, int bytes) {
    std::string text;
    for (int byte = 0; byte < bytes; ++byte) {
        text += static_cast<char>(value >> (8 * byte));
    }
    return text;
}

std::string checksumOf(const std::string& bytes) {
    return littleEndian(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()), 4);
}

std::string deflated(const std::string& plain) {
    std::string packed(compressBound(plain.size()), '\0');
    uLongf size = packed.size();
    compress(reinterpret_cast<Bytef*>(packed.data()), &size,
             reinterpret_cast<const Bytef*>(plain.data()), plain.size());
    return packed.substr(0, size);
}

std::string gzipped(const std::string& plain) {
    const std::string packed = deflated(plain);
    return "\x1F\x8B\x08\0\0\0\0\0\0\3"s + packed.substr(2, packed.size() - 6) + checksumOf(plain) +
           littleEndian(plain.size(), 4);
}

/// With the encoding 0.
std::string block(std::size_t type, std::size_t compression, std::size_t size,
                  const std::string& data) {
    const std::string bytes =
        littleEndian(type, 2) + littleEndian(compression, 2) + littleEndian(size, 4) +
        (compression == 0 ? "" : littleEndian(data.size(), 4)) + "\0\0"s + data;
    return bytes + checksumOf(bytes);
}

const std::string kBgcodeHeader = "GCDE\1\0\0\0\1\0"s;
const std::string kJob = "G28\nG1 X1\n";

std::string refusalOf(const std::string& bytes) {
    return test::errorOf([&] { unpack(bytes); });
}

}  // namespace

TEST_CASE("a job gives the same text in every wrapping") {
    const std::string bgcode =
        kBgcodeHeader + block(1, 0, 3, "G28") + block(1, 1, 6, deflated("G1 X1\n"));
    for (const std::string& packed :
         {gzipped(kJob), gzipped("G28\n") + gzipped("G1 X1\n") + "\0\0"s, bgcode, gzipped(bgcode),
          gzipped(test::toUtf16(kJob, true, false))}) {
        CHECK(unpack(packed) == kJob);
    }
    CHECK(!test::openBytes(kJob).converted);
}

TEST_CASE("heatshrink copies from earlier output, with overlap and from before the start") {
    // The literal A, then 3 bytes from 1 back, then 1 byte from 9 back: with 11 bits of distance.
    const std::string packed = "\xA0\x80\x01\x00\x40\x00"s;
    CHECK(containers::unshrink(packed, 11, 5) == "AAAA\0"s);
    CHECK(!containers::unshrink(packed, 11, 9));
}

TEST_CASE("MeatPack switches modes, escapes whole bytes and gets its blanks back") {
    const std::string packed =
        ";a b\n\xFF\xFF\xFB\xFF\xFF\xF7\x1D\x5E\xFB-\x7A\x0C\xFFM8\xC4\xCC\xFF\xFF\xF9M117 Hi\n"s;
    CHECK(containers::unpackMeat(packed) == ";a b\nG1 X5 E-.7\nM84\nM117 Hi\n");
}

TEST_CASE("a damaged container is refused with the cause") {
    const std::string gzip = gzipped(kJob);
    const std::string bgcode =
        kBgcodeHeader + block(3, 0, 3, "a=b") + block(1, 0, kJob.size(), kJob);
    const auto flipped = [](std::string bytes, std::size_t fromEnd) {
        bytes[bytes.size() - fromEnd] ^= 1;
        return bytes;
    };
    checkContains(refusalOf(flipped(gzip, 6)), "its checksum is wrong");
    checkContains(refusalOf(flipped(bgcode, 6)), "block 2 has a wrong checksum");
    checkContains(refusalOf(kBgcodeHeader + block(1, 1, 9, "junk")), "block 1 cannot be unpacked");
    checkContains(refusalOf(kBgcodeHeader + block(9, 0, 1, "x")), "unknown kind");
    checkContains(refusalOf(kBgcodeHeader + block(1, 3, 4'000'000'000, "x")), "limit of 32 MiB");
    checkContains(refusalOf("GCDE\2\0\0\0\1\0"s), "version 2");
    checkContains(refusalOf(gzipped(gzipped(gzipped(kJob)))), "several times over");
    for (const std::string& whole : {gzip, bgcode}) {
        for (std::size_t size = 4; size < whole.size(); ++size) {
            checkContains(refusalOf(whole.substr(0, size)), "is cut off");
        }
    }
}

TEST_CASE("unpacking stops at the limit") {
    const auto unpackUpTo = [](std::uint64_t limit) {
        StringSink sink;
        auto bomb = std::make_unique<StringSource>(gzipped(std::string(1'048'576, '\n')));
        copyAll(*containers::openJob(std::move(bomb), "job", {}, limit).gcode, sink);
    };
    CHECK_NOTHROW(unpackUpTo(limits::kMiB));
    checkContains(test::errorOf([&] { unpackUpTo(64 * limits::kKiB); }),
                  "more than the limit of 64 KiB");
}

TEST_CASE("a real .bgcode gives the same commands as its text twin" * test::NeedsShared()) {
    const std::string binary = test::readShared("jobs/mini_cube_ps2.8.1.bgcode");
    const auto commands = test::commandsOf(unpack(binary));
    CHECK(commands.size() == 2147);
    CHECK(commands == test::commandsOf(test::readShared("jobs/mini_cube_ps2.8.1_ref.gcode")));
    CHECK(test::commandsOf(unpack(test::readShared("jobs/mini_cube_b.bgcode"))).size() == 23'557);
}
