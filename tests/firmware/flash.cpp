#include "tests/firmware/flash.h"

#include <array>
#include <memory>

namespace emulator {
namespace {

constexpr std::uint8_t kIdentify = 0x90;
/// While the command and an address go in, nothing comes out. Then the maker and the device do.
constexpr std::array<std::uint8_t, 6> kIdentity{0, 0, 0, 0, 0xef, 0x11};

}  // namespace

void addFlash(Chip& chip, Pin select) {
    const auto request = std::make_shared<std::vector<std::uint8_t>>();
    chip.onEdge(select, [request](bool) { request->clear(); });
    chip.onSpi(select, [request](std::uint8_t byte) -> std::uint8_t {
        request->push_back(byte);
        const bool isKnown = request->front() == kIdentify && request->size() <= kIdentity.size();
        return isKnown ? kIdentity.at(request->size() - 1) : 0;
    });
}

}  // namespace emulator
