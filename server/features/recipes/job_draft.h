#pragma once

#include "server/features/recipes/recipe_repository.h"
#include "server/fleet/job_registry.h"

namespace spinneret::recipes {

/// Returns what makes a recipe's draft, on any thread, of a job's inputs as they were made for its
/// printer. Throws Problem.
std::function<Json()> draftOfJob(RecipeRepository& repository, fleet::JobRegistry& jobs, JobId id);

}  // namespace spinneret::recipes
