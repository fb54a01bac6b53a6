#include "core/render/job_image.h"
#include "core/render/thumbnail.h"
#include "core/text/base64.h"
#include "tests/core/jobs.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::render;
using namespace std::string_literals;
using doctest::Approx;

namespace {

/// A tube 40 mm wide and 20 high.
const std::string kTube =
    "M83\n;TYPE:WALL-OUTER\n" + test::spiral(20, 60, 100, [](double turn) { return 0.2 * turn; });

Image draw(const std::string& job, const View& view) {
    StringSource source(job);
    return drawJob(source, test::analyzeText(job), view);
}

View plainView(const Vec3& rotation) {
    View view{200, 160, rotation};
    view.grid = false;
    return view;
}

const std::uint8_t* pixelAt(const Image& image, std::size_t x, std::size_t y) {
    return &image.pixels.at(4 * (y * image.width + x));
}

/// The width and height of what is solid, as x and y.
Vec3 sizeOfSolid(const Image& image) {
    Box box;
    for (std::uint32_t y = 0; y < image.height; ++y) {
        for (std::uint32_t x = 0; x < image.width; ++x) {
            if (pixelAt(image, x, y)[3] == 255) {
                box.include({static_cast<double>(x), static_cast<double>(y), 0});
            }
        }
    }
    return box.max - box.min;
}

std::string commented(const std::string& tag, const std::string& size, const std::string& bytes) {
    const std::string encoded = text::toBase64(bytes);
    return fmt::format("; {0} begin {1} {2}\r\n; {3}\r\n; {4}\r\n; {0} end\r\n", tag, size,
                       encoded.size(), encoded.substr(0, 5), encoded.substr(5));
}

std::optional<std::string> thumbnailOf(const std::string& bytes,
                                       std::optional<std::uint64_t> plate = {}) {
    containers::OpenedJob job = test::openBytes(bytes, plate);
    return findThumbnail(job);
}

}  // namespace

TEST_CASE("a picture shows the part's true shape from each side") {
    const Image top = draw(kTube, plainView({90, 0, 0}));
    CHECK(sizeOfSolid(top).x == Approx(sizeOfSolid(top).y).epsilon(0.02));
    CHECK(sizeOfSolid(top).y > 140);
    CHECK(pixelAt(top, 100, 80)[3] == 0);

    View front = plainView({0, 0, 0});
    const Vec3 whole = sizeOfSolid(draw(kTube, front));
    CHECK(whole.x / whole.y == Approx(2).epsilon(0.04));
    front.complete = 0.5;
    const Image half = draw(kTube, front);
    CHECK(sizeOfSolid(half).y / whole.y == Approx(0.5).epsilon(0.04));
    CHECK(pixelAt(half, 100, 110)[3] == 255);
    front.distance = 2;
    CHECK(sizeOfSolid(draw(kTube, front)).x / whole.x == Approx(0.5).epsilon(0.02));

    // From above, X runs to the right and Y up.
    const Image corner = draw("M83\nG1 X0 Y40 Z.2\nG1 Y0 E1\nG1 X40 E1\n", plainView({90, 0, 0}));
    CHECK(pixelAt(corner, 26, 10)[3] > 0);
    CHECK(pixelAt(corner, 170, 153)[3] > 0);
    CHECK(pixelAt(corner, 170, 10)[3] == 0);
}

TEST_CASE(
    "beads are shaded, the nearer hides the further, and roles or the caller give the colour") {
    const std::string walled = kTube + ";TYPE:SUPPORT\n" +
                               test::spiral(10, 60, 150, [](double turn) { return 0.2 * turn; });
    View view = plainView({0, 0, 0});
    const Image byRole = draw(walled, view);
    CHECK(pixelAt(byRole, 100, 120)[0] > pixelAt(byRole, 100, 120)[1]);
    CHECK(pixelAt(byRole, 100, 30)[0] < pixelAt(byRole, 100, 30)[1]);
    CHECK(pixelAt(byRole, 60, 120)[0] > pixelAt(byRole, 180, 120)[0] + 40);
    view.colour = {0, 0, 1};
    const Image blue = draw(walled, view);
    CHECK(pixelAt(blue, 100, 120)[0] == 0);
    CHECK(pixelAt(blue, 100, 120)[2] > 100);
}

TEST_CASE("the grid, the nozzle and autolevel change the picture as they say") {
    View top = plainView({90, 0, 0});
    top.grid = true;
    top.gridMm = 20;
    const Image gridded = draw(kTube, top);
    CHECK(pixelAt(gridded, 100, 60)[3] > pixelAt(gridded, 110, 60)[3] + 40);
    CHECK(pixelAt(gridded, 110, 60)[3] > 0);
    top.nozzle = 4;
    CHECK(sizeOfSolid(draw(kTube, top)).x > sizeOfSolid(gridded).x + 10);

    const std::string floating =
        "M83\n" + test::spiral(20, 60, 10, [](double turn) { return 200 + 0.2 * turn; });
    View front = plainView({0, 0, 0});
    front.nozzle = 2;
    CHECK(sizeOfSolid(draw(floating, front)).x < 50);
    front.autolevel = true;
    CHECK(sizeOfSolid(draw(floating, front)).x > 180);
}

TEST_CASE("the largest sound thumbnail is taken, in each of its forms") {
    const std::string small = encodePng({1, 1, {1, 2, 3, 4}});
    const std::string large = encodePng({2, 1, {1, 2, 3, 4, 5, 6, 7, 8}});
    const std::string jpeg = "\xFF\xD8\xFF\xE0 picture \xFF\xD9";
    CHECK(thumbnailOf(commented("thumbnail", "1x1", small) +
                      commented("thumbnail", "2 1", large)) == large);
    CHECK(thumbnailOf(commented("png", "1*1", small) +
                      commented("thumbnail", "9x9", large.substr(0, 40))) == small);
    CHECK(thumbnailOf(commented("thumbnail_JPG", "8x8", jpeg)) == jpeg);
    CHECK(thumbnailOf(";thumbnail: data:image/png;base64," + text::toBase64(large)) == large);
    CHECK(!thumbnailOf(commented("thumbnail", "8x8", "<html><script>")));

    const std::string end = "\0\0\0\0\0\0\0\1"s;
    const auto converted = thumbnailOf(
        commented("thumbnail_QOI", "2x1", "qoif\0\0\0\2\0\0\0\1\4\0\xFE\x10\x20\x30\xC0"s + end));
    CHECK(decodePng(converted.value()).value().pixels ==
          std::vector<std::uint8_t>{16, 32, 48, 255, 16, 32, 48, 255});
    CHECK(!decodeQoi("qoif\0\0\x40\0\0\0\x40\0\4\0"s + end));
}

TEST_CASE("real slicers' thumbnails are found" * test::NeedsShared()) {
    const std::vector<std::pair<std::string, std::uint32_t>> widths{
        {"orcaslicer.gcode", 300},
        {"mini_cube_ps2.8.1.bgcode", 313},
        {"mini_cube_b.bgcode", 220},
        {"bambu-2-plates.gcode.3mf", 512}};
    for (const auto& sample : widths) {
        const std::string bytes = test::readShared("jobs/" + sample.first);
        CHECK(decodePng(thumbnailOf(bytes).value()).value().width == sample.second);
    }
}
