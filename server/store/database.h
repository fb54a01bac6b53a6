#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>

struct sqlite3;
struct sqlite3_stmt;

namespace spinneret::store {

/// A value for a `?` of a statement. An empty optional is NULL. SQL is never put together from
/// data.
using Parameter = std::variant<std::optional<std::int64_t>, double, std::string_view>;
using Parameters = std::initializer_list<Parameter>;

/// The database cannot be read or written, for another cause than a full disk.
class DatabaseError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// One row of a result, whose columns are read from left to right.
class Row {
public:
    explicit Row(sqlite3_stmt* statement) : statement_(statement) {}

    std::int64_t integer();
    std::optional<std::int64_t> optionalInteger();
    bool flag();
    double real();
    std::optional<double> optionalReal();
    std::string text();

private:
    sqlite3_stmt* statement_;
    int column_ = 0;
};

/// One SQLite connection, for one thread. Every commit is synced. Failures throw.
class Database {
public:
    explicit Database(const std::filesystem::path& path);

    /// Runs any number of statements that have no parameters.
    void runScript(const std::string& sql);

    /// Runs one statement, and returns how many rows it changed.
    int run(const std::string& sql, Parameters parameters = {});

    /// Runs an INSERT, and returns the new row's id.
    std::int64_t insert(const std::string& sql, Parameters parameters);

    void query(const std::string& sql, Parameters parameters,
               const std::function<void(Row&)>& onRow);

    /// Commits all that `work` does, or none of it if it throws.
    void transaction(const std::function<void()>& work);

    /// All of it as it stands, in a new file that only its owner can read.
    void copyTo(const std::filesystem::path& path);

    /// The first fault in the file, or nothing.
    std::string findDamage();

private:
    using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

    sqlite3_stmt* prepare(const std::string& sql);
    void check(int code) const;

    std::filesystem::path path_;
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
    std::map<std::string, Statement> statements_;
};

}  // namespace spinneret::store
