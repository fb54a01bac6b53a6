#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/runtime/executor.h"
#include "server/features/recipes/recipe_repository.h"
#include "server/http/transfers.h"

/// A collection is a folder of static files: an index, and each recipe as <id>.json.
namespace spinneret::recipes {

inline constexpr const char* kIndexName = "index.json";

/// The files of all recipes, with the index last.
std::vector<NamedBytes> exportCollection(RecipeRepository& repository);

/// The ids in an index, or nothing if the file is none. Throws InputError for a bad one.
std::optional<std::vector<std::string>> readIndex(const NamedBytes& file);

/// Throws InputError unless it is the recipe that the index has promised.
Document readListed(const NamedBytes& file, const std::string& hash);

struct ImportReport {
    /// Of those that are here now, in the order that they came.
    std::vector<std::int64_t> ids;
    int added = 0;
    std::vector<std::string> failures;

    void note(const RecipeRepository::Added& recipe) {
        ids.push_back(recipe.id);
        added += recipe.isNew ? 1 : 0;
    }
};

/// Fetches a recipe, an index, or the folder that has one. One recipe that fails stops no other.
Task<ImportReport> importFromUrl(std::string url, RecipeRepository& repository,
                                 http::Transfers& transfers, Executor& executor);

}  // namespace spinneret::recipes
