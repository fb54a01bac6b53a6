// The readers of profiles, SVG included. Any failure other than an InputError is a finding.
#include "core/generators/vase/profile.h"

using namespace spinneret;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string bytes(reinterpret_cast<const char*>(data), size);
    for (const std::string& content : {bytes, "<svg><path d='" + bytes + "'/></svg>"}) {
        try {
            Warnings warnings;
            vase::readProfile({"profile", content}, warnings);
        } catch (const InputError&) {
            continue;
        }
    }
    return 0;
}
