#include "core/compression/zip_writer.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "core/compression/zip.h"

namespace spinneret::compression {
namespace {

Zip reopened(const StringSink& written) {
    return {std::make_unique<StringSource>(written.bytes()), "test.zip"};
}

std::string contentOf(const Zip& zip, std::string_view name) {
    const Zip::Entry* entry = zip.find(name);
    REQUIRE(entry != nullptr);
    StringSink content;
    copyAll(*zip.open(*entry), content);
    CHECK(entry->size == content.bytes().size());
    return content.bytes();
}

}  // namespace

TEST_CASE("stored and deflated entries are read back as they were") {
    // It does not pack, so it fills several pieces on both sides.
    std::string noise(3 * kPieceBytes + 1, '\0');
    std::ranges::generate(noise, [random = std::minstd_rand()]() mutable {
        return static_cast<char>(random() >> 8);
    });
    const std::string repeated(1'000'000, 'a');
    StringSource noiseSource(noise);
    StringSource repeatedSource(repeated);
    StringSource emptySource("");

    StringSink sink;
    ZipWriter writer(sink);
    writer.store("stored.txt", "as it is");
    writer.deflate("folder/noise", noiseSource);
    writer.deflate("repeated", repeatedSource);
    writer.deflate("empty", emptySource);
    writer.store("empty too", "");
    writer.finish();

    const Zip zip = reopened(sink);
    CHECK(zip.entries().size() == 5);
    CHECK(contentOf(zip, "stored.txt") == "as it is");
    CHECK((contentOf(zip, "folder/noise") == noise));
    CHECK((contentOf(zip, "repeated") == repeated));
    CHECK(contentOf(zip, "empty").empty());
    CHECK(contentOf(zip, "empty too").empty());
    CHECK(sink.bytes().size() < noise.size() + 10'000);
    CHECK(sink.bytes().find("as it is") != std::string::npos);
}

TEST_CASE("70,000 files are listed by ZIP64, and a few files need none of it") {
    for (const std::size_t files : {3U, 70'000U}) {
        StringSink sink;
        ZipWriter writer(sink);
        for (std::size_t file = 1; file <= files; ++file) {
            writer.store(std::to_string(file), std::to_string(2 * file));
        }
        writer.finish();

        const Zip zip = reopened(sink);
        CHECK(zip.entries().size() == files);
        CHECK(contentOf(zip, std::to_string(files)) == std::to_string(2 * files));
        CHECK((sink.bytes().rfind("PK\6\6") != std::string::npos) == (files > 65'535));
    }
}

}  // namespace spinneret::compression
