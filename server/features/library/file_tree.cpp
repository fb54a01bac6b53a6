#include "server/features/library/file_tree.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/runtime/wall_clock.h"
#include "core/text/strings.h"
#include "server/model/file_names.h"
#include "server/model/problem.h"
#include "server/pipeline/upload.h"

namespace spinneret::library {
namespace {

void requireShallow(const std::string& path) {
    if (std::ranges::count(path, '/') >= limits::kNestingDepth) {
        throw InputError(fmt::format("Folders may be {} deep at most.", limits::kNestingDepth));
    }
}

}  // namespace

std::string cleanPath(std::string_view written) {
    std::string path;
    for (const std::string_view name : text::split(written, "/")) {
        path = name == "." ? path : pathIn(path, name);
    }
    return path;
}

std::string pathIn(const std::string& folder, std::string_view name) {
    std::string clean = cleanName(name);
    std::ranges::replace(clean, '/', '_');
    // Clients would take these out of a URL.
    if (clean.empty() || clean == "." || clean == "..") {
        throw InputError(
            fmt::format("{} cannot be the name of a file or a folder.", text::quote(name)));
    }
    std::string path = folder.empty() ? clean : folder + "/" + clean;
    requireShallow(path);
    return path;
}

bool isJobName(std::string_view name) {
    constexpr std::array kEndings{".gcode", ".gco",       ".g",       ".bgcode",
                                  ".ufp",   ".gcode.3mf", ".gcode.gz"};
    const std::string lower = text::toLower(name);
    return std::ranges::any_of(kEndings,
                               [&](const char* ending) { return lower.ends_with(ending); });
}

FileRecord FileTree::get(std::int64_t id) {
    if (auto file = loadFile(database_, id)) {
        return std::move(*file);
    }
    throw Problem(HttpStatus::NotFound, fmt::format("There is no file {}.", id));
}

FileRecord FileTree::at(const std::string& path) {
    if (auto file = loadFileAt(database_, path)) {
        return std::move(*file);
    }
    throw Problem(HttpStatus::NotFound, fmt::format("There is no file {}.", text::quote(path)));
}

std::optional<FileRecord> FileTree::find(std::int64_t id) {
    return loadFile(database_, id);
}

std::optional<FileRecord> FileTree::findAt(const std::string& path) {
    return loadFileAt(database_, path);
}

std::vector<FileRecord> FileTree::list(const std::string& folder) {
    return loadFilesIn(database_, folder);
}

std::vector<FileRecord> FileTree::search(const std::string& text, std::int64_t limit) {
    return searchFiles(database_, text, limit);
}

FileRecord FileTree::put(const std::string& path, const std::string& content) {
    const auto size = static_cast<std::int64_t>(fs::file_size(data_.contents().pathOf(content)));
    FileRecord file{0, path, content, size, unixNow()};
    const auto old = loadFileAt(database_, path);
    if (old && old->isFolder()) {
        throw Problem(HttpStatus::Conflict, fmt::format("{} is a folder.", text::quote(path)));
    }
    database_.transaction([&] {
        addFolders(file.folder());
        saveFile(database_, file);
    });
    if (old) {
        data_.contents().release(database_, old->content);
    }
    return file;
}

FileRecord FileTree::makeFolder(const std::string& path) {
    database_.transaction([&] { addFolders(path); });
    return at(path);
}

FileRecord FileTree::move(const FileRecord& file, const std::string& path) {
    if (path != file.path) {
        database_.transaction([&] {
            for (const FileRecord& moved : relocated(file, path)) {
                moveFile(database_, moved.id, moved.path);
            }
        });
    }
    return at(path);
}

FileRecord FileTree::copy(const FileRecord& file, const std::string& path) {
    database_.transaction([&] {
        for (FileRecord& copied : relocated(file, path)) {
            saveFile(database_, copied);
        }
    });
    return at(path);
}

void FileTree::remove(const FileRecord& file) {
    std::vector<FileRecord> gone = loadFilesBelow(database_, file.path);
    gone.push_back(file);
    database_.transaction([&] {
        for (const FileRecord& each : gone) {
            deleteFile(database_, each.id);
        }
    });
    for (const FileRecord& each : gone) {
        data_.contents().release(database_, each.content);
    }
}

void FileTree::addFolders(const std::string& path) {
    const auto found = loadFileAt(database_, path);
    if (found && !found->isFolder()) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} is a file, not a folder.", text::quote(path)));
    }
    if (!found && !path.empty()) {
        FileRecord folder{0, path, "", 0, unixNow()};
        addFolders(folder.folder());
        saveFile(database_, folder);
    }
}

std::vector<FileRecord> FileTree::relocated(const FileRecord& file, const std::string& path) {
    if (loadFileAt(database_, path)) {
        throw Problem(HttpStatus::Conflict, fmt::format("{} exists already.", text::quote(path)));
    }
    if (path.starts_with(file.path + "/")) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} cannot go into itself.", text::quote(file.path)));
    }
    std::vector<FileRecord> files = loadFilesBelow(database_, file.path);
    files.push_back(file);
    for (FileRecord& each : files) {
        each.path.replace(0, file.path.size(), path);
        requireShallow(each.path);
    }
    addFolders(files.back().folder());
    return files;
}

}  // namespace spinneret::library
