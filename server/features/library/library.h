#pragma once

#include <functional>
#include <memory>
#include <stop_token>

#include "server/features/library/file_tree.h"
#include "server/fleet/preparer.h"
#include "server/pipeline/thumbnail_cache.h"

namespace spinneret::library {

/// Files that are kept to be printed again. A job made from one does not depend on it, so a file
/// may be renamed, replaced or deleted while it prints. Use it only on the main loop.
class Library {
public:
    Library(store::DataFolder& data, Executor& executor, pipeline::ThumbnailCache& thumbnails);

    FileTree& tree() {
        return tree_;
    }

    /// Checks that the upload, which must have a ready file, is a job, and keeps it at `path`,
    /// synced to disk.
    Task<FileRecord> add(std::shared_ptr<pipeline::Upload> upload, std::string path);

    /// What is needed to queue `file`. Throws Problem for a folder.
    fleet::Submission submissionFor(const FileRecord& file);

    std::shared_ptr<FileSource> open(const FileRecord& file);
    Task<fs::path> thumbnailOf(const FileRecord& file);

private:
    Task<> analyze(std::string content);

    store::DataFolder& data_;
    Executor& executor_;
    pipeline::ThumbnailCache& thumbnails_;
    FileTree tree_;
};

}  // namespace spinneret::library
