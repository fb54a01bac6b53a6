// The readers of models, and the repair. Any failure other than an InputError is a finding.
#include "core/geometry/mesh/read.h"
#include "core/geometry/mesh/repair.h"

using namespace spinneret;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        Warnings warnings;
        const std::string bytes(reinterpret_cast<const char*>(data), size);
        mesh::Model model =
            mesh::readModel(std::make_unique<StringSource>(bytes), "model", warnings);
        mesh::repair(model, warnings);
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
