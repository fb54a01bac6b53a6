#include "server/store/blob_store.h"

#include "core/runtime/files.h"
#include "core/runtime/secrets.h"

namespace spinneret::store {

std::string BlobStore::keep(const fs::path& file) const {
    FileSource source(file);
    std::string content = secrets::hashContent(source);
    const fs::path twin = file.string() + ".twin";
    std::error_code missing;
    fs::create_hard_link(pathOf(content), twin, missing);
    if (!missing) {
        fs::rename(twin, file);
        // A rename between two links to one file leaves both.
        fs::remove(twin);
        return content;
    }
    syncPath(file);
    replaceWithLink(file, pathOf(content));
    syncPath(folder_);
    return content;
}

void BlobStore::release(Database& database, const std::string& content) const {
    std::error_code ignored;
    bool listed = content.empty() || fs::hard_link_count(pathOf(content), ignored) > 1;
    database.query("SELECT 1 FROM files WHERE content = ? LIMIT 1", {content},
                   [&](Row&) { listed = true; });
    if (!listed) {
        fs::remove(pathOf(content), ignored);
        fs::remove(pictureOf(content), ignored);
    }
}

void BlobStore::sweep(Database& database) const {
    fs::create_directory(folder_);
    for (const auto& entry : fs::directory_iterator(folder_)) {
        // A picture goes with its content.
        const fs::path name = entry.path().filename();
        const bool hasContent = name.extension() == ".picture" && fs::exists(pathOf(name.stem()));
        if (!hasContent) {
            release(database, name);
        }
    }
}

}  // namespace spinneret::store
