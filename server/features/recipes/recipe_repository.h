#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/features/recipes/document.h"
#include "server/store/database.h"

namespace spinneret::recipes {

struct Listing {
    std::int64_t id = 0;
    /// Document::summary(), as JSON.
    std::string summary;
    /// Absent if it has none, or that is not here.
    std::optional<std::int64_t> parent;
    /// The newest that names it as its parent.
    std::optional<std::int64_t> child;
    std::int64_t createdAt = 0;
};

/// The recipes in a database. An unknown id throws Problem.
class RecipeRepository {
public:
    explicit RecipeRepository(store::Database& database) : database_(database) {}

    struct Added {
        std::int64_t id = 0;
        bool isNew = false;
    };

    Added add(const Document& recipe);
    Document get(std::int64_t id);
    Listing listing(std::int64_t id);
    std::optional<std::int64_t> findHash(const std::string& hash);
    void remove(std::int64_t id);

    /// Those that have words starting with each of `words`, the best match first. With none, all
    /// recipes, the newest first.
    std::vector<Listing> search(std::string_view words, std::int64_t offset, std::int64_t limit);

private:
    std::vector<Listing> list(const std::string& rest, store::Parameters parameters);

    store::Database& database_;
};

}  // namespace spinneret::recipes
