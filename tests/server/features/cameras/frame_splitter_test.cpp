#include "server/features/cameras/frame_splitter.h"

#include <vector>

#include "tests/support/checks.h"

using namespace spinneret;
using namespace std::string_literals;

namespace {

/// Its first segment holds a thumbnail, and its data a stuffed byte and a restart marker.
const std::string kPicture =
    "\xFF\xD8\xFF\xE1\x00\x08\xFF\xD8\xFF\x01\xFF\xD9\xFF\xDA\x00\x02pi\xFF\x00xels\xFF\xD0"
    "more\xFF\xFF\xD9"s;

std::vector<std::string> picturesIn(std::string_view stream, std::size_t pieceSize) {
    std::vector<std::string> pictures;
    cameras::FrameSplitter splitter([&](std::string jpeg) { pictures.push_back(std::move(jpeg)); });
    for (std::size_t at = 0; at < stream.size(); at += pieceSize) {
        splitter.write(stream.substr(at, pieceSize));
    }
    return pictures;
}

}  // namespace

TEST_CASE("a camera's pictures are found whole, however the stream is cut into pieces") {
    const std::string cutOff = kPicture.substr(0, 18);
    const std::string stream =
        "--a\r\nContent-Length: 1\r\n\r\n" + kPicture + "\xFF\r\n--b" + cutOff + kPicture + cutOff;
    for (std::size_t pieceSize = 1; pieceSize <= stream.size(); ++pieceSize) {
        CHECK(picturesIn(stream, pieceSize) == std::vector{kPicture, kPicture});
    }
}

TEST_CASE("a camera's picture that never ends is refused") {
    const std::string endless =
        kPicture.substr(0, 18) + std::string(cameras::FrameSplitter::kLargestFrame, 'x');
    test::checkContains(test::errorOf([&] { picturesIn(endless, 4096); }), "larger than 6 MiB");
}
