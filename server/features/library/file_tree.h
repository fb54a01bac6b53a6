#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/features/library/file_store.h"
#include "server/store/data_folder.h"

namespace spinneret::library {

/// A folder's path as a person wrote it, as the library spells it. Throws InputError.
std::string cleanPath(std::string_view written);

/// The path of `name` in `folder`. A slash in the name does not make a folder.
std::string pathIn(const std::string& folder, std::string_view name);

/// Whether it ends as the files that slicers send do.
bool isJobName(std::string_view name);

/// The library's tree of names. Each change is whole or not at all. Refusals are thrown as Problem.
class FileTree {
public:
    explicit FileTree(store::DataFolder& data) : data_(data), database_(data.database()) {}

    FileRecord get(std::int64_t id);
    FileRecord at(const std::string& path);
    std::optional<FileRecord> find(std::int64_t id);
    std::optional<FileRecord> findAt(const std::string& path);
    /// Those directly in `folder`, in the order of their paths. Empty is the top.
    std::vector<FileRecord> list(const std::string& folder);
    /// Those whose path holds `text`, newest first.
    std::vector<FileRecord> search(const std::string& text, std::int64_t limit);

    /// Lists a content that has been kept. Missing folders are made, and a file at `path` is
    /// replaced.
    FileRecord put(const std::string& path, const std::string& content);

    /// It may exist already.
    FileRecord makeFolder(const std::string& path);

    // A folder goes with all that is in it.
    FileRecord move(const FileRecord& file, const std::string& path);
    FileRecord copy(const FileRecord& file, const std::string& path);
    void remove(const FileRecord& file);

private:
    void addFolders(const std::string& path);
    /// The file and all below it, with the paths that they would have at `path`.
    std::vector<FileRecord> relocated(const FileRecord& file, const std::string& path);

    store::DataFolder& data_;
    store::Database& database_;
};

}  // namespace spinneret::library
