#pragma once

#include <filesystem>
#include <string>

#include "server/store/database.h"

namespace spinneret::store {

/// Keeps each uploaded G-code once, under its hash. The library refers to a content by that name,
/// and a job holds a hard link to it. Nothing ever writes to one.
class BlobStore {
public:
    explicit BlobStore(std::filesystem::path folder) : folder_(std::move(folder)) {}

    /// Makes `file` and the stored content one, durably, and returns the content's name. It reads
    /// the whole file, and may run on any thread.
    std::string keep(const std::filesystem::path& file) const;

    std::filesystem::path pathOf(const std::string& content) const {
        return folder_ / content;
    }

    /// Where its thumbnail is kept, once someone has asked for that.
    std::filesystem::path pictureOf(const std::string& content) const {
        return folder_ / (content + ".picture");
    }

    /// Removes it unless the library, a job or an upload still has it.
    void release(Database& database, const std::string& content) const;

    /// The same for all, since a crash can leave some behind.
    void sweep(Database& database) const;

private:
    std::filesystem::path folder_;
};

}  // namespace spinneret::store
