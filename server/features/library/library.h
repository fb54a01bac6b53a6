#pragma once

#include <functional>
#include <memory>
#include <stop_token>

#include "server/features/library/file_tree.h"
#include "server/fleet/preparer.h"

namespace spinneret::library {

/// Files that are kept to be printed again. A job made from one does not depend on it, so a file
/// may be renamed, replaced or deleted while it prints. Use it only on the main loop.
class Library {
public:
    /// Returns the new file, or throws what refused it.
    using Verdict = std::function<FileRecord()>;

    Library(EventLoop& loop, store::DataFolder& data, Workers& quickWorkers);
    Library(const Library&) = delete;
    Library& operator=(const Library&) = delete;
    ~Library();

    FileTree& tree() {
        return tree_;
    }

    /// Checks that the upload, which must have a ready file, is a job, and keeps it at `path`,
    /// synced to disk.
    void add(std::shared_ptr<fleet::Upload> upload, const std::string& path,
             std::function<void(const Verdict&)> then);

    /// What is needed to queue `file`. Throws Problem for a folder.
    fleet::Submission submissionFor(const FileRecord& file);

    std::shared_ptr<FileSource> open(const FileRecord& file);

private:
    void analyze(const std::string& content);

    store::DataFolder& data_;
    Workers& quickWorkers_;
    FileTree tree_;
    std::stop_source stop_;
    Workers reader_;
};

}  // namespace spinneret::library
