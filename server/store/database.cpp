#include "server/store/database.h"

#include <fmt/core.h>
#include <sqlite3.h>
#include <utf8.h>

#include <clocale>
#include <cwctype>
#include <system_error>

#include "core/runtime/files.h"

namespace spinneret::store {
namespace {

/// `spinneret key add` writes from another process, briefly.
constexpr int kBusyMilliseconds = 5000;

int bindParameter(sqlite3_stmt* statement, int index, const Parameter& parameter) {
    if (const auto* text = std::get_if<std::string_view>(&parameter)) {
        return sqlite3_bind_text64(statement, index, text->empty() ? "" : text->data(),
                                   text->size(), nullptr, SQLITE_UTF8);
    }
    if (const auto* real = std::get_if<double>(&parameter)) {
        return sqlite3_bind_double(statement, index, *real);
    }
    const auto& integer = std::get<std::optional<std::int64_t>>(parameter);
    return integer ? sqlite3_bind_int64(statement, index, *integer)
                   : sqlite3_bind_null(statement, index);
}

/// SQL's `fold(text)`: lower case in every script, where SQLite's own `lower` knows only A to Z.
void foldCase(sqlite3_context* context, int, sqlite3_value** arguments) {
    static auto* const unicode = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    const auto* bytes = reinterpret_cast<const char*>(sqlite3_value_text(*arguments));
    std::u32string letters =
        utf8::utf8to32(utf8::replace_invalid(std::string(bytes == nullptr ? "" : bytes)));
    for (char32_t& letter : letters) {
        letter = unicode == nullptr ? std::towlower(letter) : ::towlower_l(letter, unicode);
    }
    sqlite3_result_text(context, utf8::utf32to8(letters).c_str(), -1, SQLITE_TRANSIENT);
}

}  // namespace

std::int64_t Row::integer() {
    return sqlite3_column_int64(statement_, column_++);
}

std::optional<std::int64_t> Row::optionalInteger() {
    const bool null = sqlite3_column_type(statement_, column_) == SQLITE_NULL;
    const std::int64_t value = integer();
    return null ? std::nullopt : std::optional(value);
}

bool Row::flag() {
    return integer() != 0;
}

double Row::real() {
    return sqlite3_column_double(statement_, column_++);
}

std::optional<double> Row::optionalReal() {
    const bool null = sqlite3_column_type(statement_, column_) == SQLITE_NULL;
    const double value = real();
    return null ? std::nullopt : std::optional(value);
}

std::string Row::text() {
    const auto* bytes = reinterpret_cast<const char*>(sqlite3_column_text(statement_, column_));
    const auto size = static_cast<std::size_t>(sqlite3_column_bytes(statement_, column_++));
    return bytes == nullptr ? std::string() : std::string(bytes, size);
}

Database::Database(const std::filesystem::path& path)
    : path_(path), connection_(nullptr, sqlite3_close) {
    sqlite3* opened = nullptr;
    const int code = sqlite3_open(path.c_str(), &opened);
    connection_.reset(opened);
    check(code);
    sqlite3_busy_timeout(opened, kBusyMilliseconds);
    check(sqlite3_create_function(opened, "fold", 1, SQLITE_UTF8 | SQLITE_DETERMINISTIC, nullptr,
                                  foldCase, nullptr, nullptr));
    runScript("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;");
}

void Database::runScript(const std::string& sql) {
    check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

int Database::run(const std::string& sql, Parameters parameters) {
    query(sql, parameters, [](Row&) {});
    return sqlite3_changes(connection_.get());
}

std::int64_t Database::insert(const std::string& sql, Parameters parameters) {
    run(sql, parameters);
    return sqlite3_last_insert_rowid(connection_.get());
}

void Database::query(const std::string& sql, Parameters parameters,
                     const std::function<void(Row&)>& onRow) {
    sqlite3_stmt* statement = prepare(sql);
    const Statement resetAtEnd(statement, sqlite3_reset);
    int index = 0;
    for (const Parameter& parameter : parameters) {
        check(bindParameter(statement, ++index, parameter));
    }
    int code = sqlite3_step(statement);
    for (; code == SQLITE_ROW; code = sqlite3_step(statement)) {
        Row row(statement);
        onRow(row);
    }
    check(code);
}

void Database::transaction(const std::function<void()>& work) {
    runScript("BEGIN IMMEDIATE");
    try {
        work();
        runScript("COMMIT");
    } catch (...) {
        sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
        throw;
    }
}

void Database::copyTo(const std::filesystem::path& path) {
    const fs::path draft = path.string() + ".draft";
    AtomicFile(draft).commit();
    fs::permissions(draft, fs::perms::owner_read | fs::perms::owner_write);
    try {
        run("VACUUM INTO ?", {draft.native()});
    } catch (...) {
        fs::remove(draft);
        throw;
    }
    syncPath(draft);
    fs::rename(draft, path);
}

std::string Database::findDamage() {
    std::string verdict;
    query("PRAGMA integrity_check(1)", {}, [&](Row& row) { verdict = row.text(); });
    return verdict == "ok" ? "" : verdict;
}

sqlite3_stmt* Database::prepare(const std::string& sql) {
    if (const auto known = statements_.find(sql); known != statements_.end()) {
        return known->second.get();
    }
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr));
    statements_.emplace(sql, Statement(statement, sqlite3_finalize));
    return statement;
}

void Database::check(int code) const {
    if (code == SQLITE_FULL) {
        throw std::system_error(std::make_error_code(std::errc::no_space_on_device),
                                path_.string());
    }
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB) {
        throw DatabaseError(fmt::format(
            "the database {} is damaged: {}. See spinneret doctor and spinneret restore",
            path_.string(), sqlite3_errmsg(connection_.get())));
    }
    if (code != SQLITE_OK && code != SQLITE_DONE) {
        throw DatabaseError(
            fmt::format("the database {}: {}", path_.string(), sqlite3_errmsg(connection_.get())));
    }
}

}  // namespace spinneret::store
