#include "server/features/recipes/job_draft.h"

#include "core/base/limits.h"
#include "core/text/base64.h"
#include "core/text/encoding.h"
#include "server/model/problem.h"
#include "server/pipeline/job_files.h"

namespace spinneret::recipes {

std::function<Json()> draftOfJob(RecipeRepository& repository, fleet::JobRegistry& jobs, JobId id) {
    const JobRecord job = jobs.get(id).record;
    if (job.inputs.generator.empty()) {
        throw Problem(HttpStatus::Conflict, "This job came as ready G-code, and so has no recipe.");
    }
    const auto parent = repository.findHash(job.madeFromRecipe);
    const Json described =
        parent
            ? repository.get(*parent).nextDraft()
            : Json{{"title", job.name}, {"author", job.createdBy}, {"parent", job.madeFromRecipe}};
    return [job, described, folder = jobs.folderOf(job)] {
        Warnings ignored;
        Json draft = described;
        draft["generator"] = job.inputs.generator;
        draft["material"] = job.inputs.material;
        draft["settings"] =
            toJson(pipeline::loadSettings(folder, job.inputs, job.madeFor, ignored));
        if (job.inputs.inputNames.contains("model2") ||
            job.inputs.inputNames.contains("modifier")) {
            throw Problem(HttpStatus::Conflict,
                          "This job has several meshes, and a recipe holds one.");
        }
        if (const auto model = job.inputs.inputNames.find("model");
            model != job.inputs.inputNames.end()) {
            const std::string bytes = withPlace(
                "As a recipe", [&] { return readWhole(folder / "model", limits::kRecipeBytes); });
            draft["model"] = {{"name", model->second}, {"base64", text::toBase64(bytes)}};
        }
        for (const char* role : {"profile", "start", "end"}) {
            draft.erase(role);
            if (job.inputs.inputNames.contains(role)) {
                // An empty script is not an absent one, which stands for the built-in code.
                const std::string text =
                    text::decode({role, readWhole(folder / role, limits::kRecipeBytes)});
                draft[role] = text.empty() ? "\n" : text;
            }
        }
        return draft;
    };
}

}  // namespace spinneret::recipes
