#include "core/compression/zip_writer.h"

#include <zip.h>

#include <memory>
#include <stdexcept>

namespace spinneret::compression {

std::string makeZip(std::span<const NamedBytes> files) {
    const auto require = [](bool succeeded) {
        if (!succeeded) {
            throw std::runtime_error("The archive could not be made.");
        }
    };
    const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> memory(
        zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
    std::unique_ptr<zip_t, void (*)(zip_t*)> archive(
        zip_open_from_source(memory.get(), ZIP_TRUNCATE, nullptr), zip_discard);
    require(archive != nullptr);
    // The archive has taken the one reference that there was.
    zip_source_keep(memory.get());
    for (const NamedBytes& file : files) {
        zip_source_t* content =
            zip_source_buffer(archive.get(), file.bytes.data(), file.bytes.size(), 0);
        const bool added =
            zip_file_add(archive.get(), file.name.c_str(), content, ZIP_FL_ENC_UTF_8) >= 0;
        zip_source_free(added ? nullptr : content);
        require(added);
    }
    require(zip_close(archive.get()) == 0);
    static_cast<void>(archive.release());

    zip_stat_t facts;
    require(zip_source_stat(memory.get(), &facts) == 0 && zip_source_open(memory.get()) == 0);
    std::string bytes(facts.size, '\0');
    require(zip_source_read(memory.get(), bytes.data(), bytes.size()) >= 0);
    zip_source_close(memory.get());
    return bytes;
}

}  // namespace spinneret::compression
