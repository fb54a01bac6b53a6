#include "server/features/recipes/recipe_repository.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/runtime/wall_clock.h"
#include "core/text/strings.h"
#include "server/model/problem.h"

namespace spinneret::recipes {
namespace {

constexpr std::size_t kLongestSearch = 500;

void collectWords(const Json& value, std::string& words) {
    if (value.is_string()) {
        words += value.get<std::string>() + "\n";
    } else if (value.is_structured()) {
        for (const Json& item : value) {
            collectWords(item, words);
        }
    }
}

/// Each word in quotes, so that none is taken for FTS5's own syntax.
std::string toQuery(std::string_view words) {
    const std::string typed = text::shortName(words, kLongestSearch);
    std::string query;
    for (const std::string_view word : text::split(typed, " \"")) {
        query += fmt::format("\"{}\"* ", word);
    }
    return query;
}

}  // namespace

RecipeRepository::Added RecipeRepository::add(const Document& recipe) {
    Added added;
    database_.transaction([&] {
        const auto present = findHash(recipe.hash());
        if (present) {
            added = {*present, false};
            return;
        }
        const Json summary = recipe.summary();
        std::string words;
        collectWords(summary, words);
        added = {database_.insert("INSERT INTO recipes (hash, parent, summary, document, "
                                  "created_at) VALUES (?, ?, ?, ?, ?)",
                                  {recipe.hash(), recipe.text("parent"), dumpJson(summary),
                                   dumpJson(recipe.json()), unixNow()}),
                 true};
        database_.run("INSERT INTO recipe_words (rowid, title, rest) VALUES (?, ?, ?)",
                      {added.id, recipe.text("title"), words});
    });
    return added;
}

Document RecipeRepository::get(std::int64_t id) {
    std::string text;
    database_.query("SELECT document FROM recipes WHERE id = ?", {listing(id).id},
                    [&](store::Row& row) { text = row.text(); });
    return Document::stored(text);
}

Listing RecipeRepository::listing(std::int64_t id) {
    const std::vector<Listing> found = list("WHERE r.id = ?", {id});
    if (found.empty()) {
        throw Problem(HttpStatus::NotFound, fmt::format("There is no recipe {}.", id));
    }
    return found.front();
}

std::optional<std::int64_t> RecipeRepository::findHash(const std::string& hash) {
    std::optional<std::int64_t> id;
    database_.query("SELECT id FROM recipes WHERE hash = ?", {hash},
                    [&](store::Row& row) { id = row.integer(); });
    return id;
}

void RecipeRepository::remove(std::int64_t id) {
    database_.transaction([&] {
        database_.run("DELETE FROM recipes WHERE id = ?", {listing(id).id});
        database_.run("DELETE FROM recipe_words WHERE rowid = ?", {id});
    });
}

std::vector<Listing> RecipeRepository::search(std::string_view words, std::int64_t offset,
                                              std::int64_t limit) {
    const std::string query = toQuery(words);
    if (query.empty()) {
        return list("ORDER BY r.id DESC LIMIT ? OFFSET ?", {limit, offset});
    }
    return list(
        "JOIN recipe_words ON recipe_words.rowid = r.id WHERE recipe_words MATCH ? ORDER BY "
        "bm25(recipe_words, 10, 1), r.id DESC LIMIT ? OFFSET ?",
        {query, limit, offset});
}

std::vector<Listing> RecipeRepository::list(const std::string& rest, store::Parameters parameters) {
    std::vector<Listing> listings;
    database_.query(
        "SELECT r.id, r.summary, (SELECT id FROM recipes WHERE hash = r.parent), (SELECT max(id) "
        "FROM recipes WHERE parent = r.hash), r.created_at FROM recipes r " +
            rest,
        parameters, [&](store::Row& row) {
            listings.push_back({row.integer(), row.text(), row.optionalInteger(),
                                row.optionalInteger(), row.integer()});
        });
    return listings;
}

}  // namespace spinneret::recipes
