// The readers of containers and thumbnails. Any failure other than an InputError is a finding.
#include "core/base/error.h"
#include "core/containers/bgcode_codecs.h"
#include "core/render/image.h"
#include "core/render/thumbnail.h"

using namespace spinneret;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string bytes(reinterpret_cast<const char*>(data), size);
    // Checksums keep most changed input from these, so they also get it directly.
    containers::unpackMeat(bytes);
    containers::unshrink(bytes, 11 + size % 2, size);
    render::decodeQoi(bytes);
    try {
        containers::OpenedJob job =
            containers::openJob(std::make_unique<StringSource>(bytes), "job", {}, limits::kMiB);
        render::findThumbnail(job);
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
