#pragma once

#include "server/features/recipes/recipe_repository.h"
#include "server/fleet/fleet.h"
#include "server/http/transfers.h"
#include "server/routing/routes.h"

namespace spinneret::recipes {

void addRoutes(Routes& routes, RecipeRepository& repository, fleet::Fleet& fleet,
               Executor& executor, http::Transfers& transfers);

}  // namespace spinneret::recipes
