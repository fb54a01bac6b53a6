#include "server/features/library/file_store.h"

#include <nlohmann/json.hpp>

#include "server/model/analysis_json.h"

namespace spinneret::library {
namespace {

std::vector<FileRecord> loadFilesWhere(store::Database& database, const std::string& condition,
                                       store::Parameters parameters) {
    std::vector<FileRecord> files;
    database.query(
        "SELECT id, path, content, size, modified_at, analysis FROM files WHERE " + condition,
        parameters, [&](store::Row& row) {
            files.push_back({row.integer(), row.text(), row.text(), row.integer(), row.integer()});
            if (const Json analysis = parseJson(row.text()); !analysis.is_null()) {
                files.back().analysis = decodeAnalysis(analysis);
            }
        });
    return files;
}

std::optional<FileRecord> firstOf(std::vector<FileRecord> files) {
    return files.empty() ? std::nullopt : std::optional(std::move(files.front()));
}

/// ?1 is the folder. "0" is the character after the slash.
constexpr const char* kBelow = "(?1 = '' OR (path > ?1 || '/' AND path < ?1 || '0'))";

}  // namespace

std::optional<FileRecord> loadFile(store::Database& database, std::int64_t id) {
    return firstOf(loadFilesWhere(database, "id = ?", {id}));
}

std::optional<FileRecord> loadFileAt(store::Database& database, const std::string& path) {
    return firstOf(loadFilesWhere(database, "path = ?", {path}));
}

std::vector<FileRecord> loadFilesBelow(store::Database& database, const std::string& folder) {
    return loadFilesWhere(database, std::string(kBelow) + " ORDER BY path", {folder});
}

std::vector<FileRecord> loadFilesIn(store::Database& database, const std::string& folder) {
    return loadFilesWhere(
        database,
        std::string(kBelow) + " AND instr(substr(path, length(?1) + 2), '/') = 0 ORDER BY path",
        {folder});
}

std::vector<FileRecord> searchFiles(store::Database& database, const std::string& text,
                                    std::int64_t limit) {
    return loadFilesWhere(
        database, "instr(fold(path), fold(?)) > 0 ORDER BY modified_at DESC, id DESC LIMIT ?",
        {text, limit});
}

void saveFile(store::Database& database, FileRecord& file) {
    database.query(
        "INSERT INTO files (path, content, size, modified_at, analysis) VALUES (?1, ?2, ?3, ?4, ?5)"
        " ON CONFLICT (path) DO UPDATE SET content = ?2, size = ?3, modified_at = ?4, analysis = "
        "?5 RETURNING id",
        {file.path, file.content, file.size, file.modifiedAt,
         dumpJson(file.analysis ? encodeAnalysis(*file.analysis) : Json())},
        [&](store::Row& row) { file.id = row.integer(); });
}

void moveFile(store::Database& database, std::int64_t id, const std::string& path) {
    database.run("UPDATE files SET path = ? WHERE id = ?", {path, id});
}

void deleteFile(store::Database& database, std::int64_t id) {
    database.run("DELETE FROM files WHERE id = ?", {id});
}

void saveFileAnalysis(store::Database& database, const std::string& content,
                      const analysis::Analysis& analysis) {
    database.run("UPDATE files SET analysis = ? WHERE content = ?",
                 {dumpJson(encodeAnalysis(analysis)), content});
}

std::vector<std::string> loadUnreadContents(store::Database& database) {
    std::vector<std::string> contents;
    database.query("SELECT DISTINCT content FROM files WHERE content != '' AND analysis = 'null'",
                   {}, [&](store::Row& row) { contents.push_back(row.text()); });
    return contents;
}

}  // namespace spinneret::library
