#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/analysis/analysis.h"
#include "server/store/database.h"

namespace spinneret::library {

/// A file or a folder of the library.
struct FileRecord {
    std::int64_t id = 0;
    /// Names joined by slashes, with none at either end.
    std::string path;
    /// Empty for a folder.
    std::string content;
    std::int64_t size = 0;
    std::int64_t modifiedAt = 0;
    /// On stock Marlin, and with no timeline.
    std::optional<analysis::Analysis> analysis;

    bool isFolder() const {
        return content.empty();
    }

    std::string name() const {
        return path.substr(path.rfind('/') + 1);
    }

    /// Empty at the top.
    std::string folder() const {
        return path.substr(0, path.size() - std::min(name().size() + 1, path.size()));
    }
};

std::optional<FileRecord> loadFile(store::Database& database, std::int64_t id);
std::optional<FileRecord> loadFileAt(store::Database& database, const std::string& path);

/// All that is in `folder` at any depth, in the order of their paths. Empty is the top.
std::vector<FileRecord> loadFilesBelow(store::Database& database, const std::string& folder);

/// Those directly in `folder`, in the same order.
std::vector<FileRecord> loadFilesIn(store::Database& database, const std::string& folder);

/// Those whose path holds `text`, in any case of the letters A to Z. Newest first.
std::vector<FileRecord> searchFiles(store::Database& database, const std::string& text,
                                    std::int64_t limit);

/// Replaces any at the same path, and sets the id.
void saveFile(store::Database& database, FileRecord& file);

void moveFile(store::Database& database, std::int64_t id, const std::string& path);
void deleteFile(store::Database& database, std::int64_t id);

/// For all files with that content.
void saveFileAnalysis(store::Database& database, const std::string& content,
                      const analysis::Analysis& analysis);
std::vector<std::string> loadUnreadContents(store::Database& database);

}  // namespace spinneret::library
