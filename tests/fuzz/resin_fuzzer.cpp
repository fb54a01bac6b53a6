// The readers of resin jobs, and the model. Any failure other than an InputError is a finding.
#include "core/resin/goo.h"
#include "core/resin/report.h"
#include "core/resin/uvj.h"
#include "core/settings/table.h"

using namespace spinneret;

namespace {

/// A GOO's previews are far longer than any input, so they are put in here.
std::string withPreviews(std::string bytes) {
    constexpr std::size_t kBefore = 12;
    constexpr std::size_t kAfter = 195'310;
    return bytes.starts_with('V') && bytes.size() > kBefore
               ? bytes.insert(kBefore, kAfter - kBefore, '\0')
               : bytes;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    constexpr std::uint64_t kMostVoxels = 1'000'000;
    static const settings::Settings rest(*settings::findScope("rest"));
    const std::string bytes = withPreviews({reinterpret_cast<const char*>(data), size});
    try {
        const auto stack =
            bytes.starts_with("\x89PNG")
                ? resin::openPngs({{"0.png"},
                                   [&](std::size_t, std::uint64_t) {
                                       return std::string(bytes);
                                   }},
                                  "job", rest)
                : resin::openStack(std::make_unique<StringSource>(bytes), "job", rest);
        if (!stack || stack->job().layers.size() * (stack->job().width + 64) * stack->job().height >
                          kMostVoxels) {
            return 0;
        }
        const resin::LightOffDelays delays = computeDelays(*stack, rest, {});
        StringSink written;
        written.write(toJson(delays, stack->job()));
        writeUvj(*stack, delays.seconds, written, [](double) {});
        if (StringSource source(bytes); stack->job().format == "GOO") {
            resin::copyGoo(source, "job", delays.seconds, written);
        }
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
