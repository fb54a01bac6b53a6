#include "server/features/recipes/routes.h"

#include "core/base/limits.h"
#include "core/compression/zip_writer.h"
#include "core/text/base64.h"
#include "core/text/encoding.h"
#include "server/features/jobs/submitting.h"
#include "server/features/jobs/views.h"
#include "server/features/recipes/collection.h"
#include "server/features/recipes/job_draft.h"
#include "server/http/target.h"

namespace spinneret::recipes {
namespace {

using namespace schema;

// The members of a recipe's file, which format.cpp checks.
// clang-format off
const Fields kDescriptions{
    {"title", string()},
    {"description", string(), "", kSometimes},
    {"instructions", string(), "", kSometimes},
    {"author", string(), "", kSometimes},
    {"licence", string(), "", kSometimes},
    {"material", string(), "", kSometimes},
    {"generator", string()},
};

const Fields kFileTexts{
    {"profile", nullable(string()), "", kSometimes},
    {"start", nullable(string()), "", kSometimes},
    {"end", nullable(string()), "", kSometimes},
};

const Fields kStructures{
    {"tags", listOf(string())},
    {"fits", listOf(object({{"product", string()}, {"model", string(), "", kSometimes}, {"revision", string(), "", kSometimes}}))},
    {"parameters", listOf(object({{"setting", string()}, {"label", string(), "", kSometimes}, {"min", number()}, {"max", number()},
                                  {"howToMeasure", string(), "", kSometimes}}))},
    {"settings", anyObject()},
};

const Fields kAttachment{{"model", nullable(object({{"name", string()}, {"base64", string()}}))}};

Type recipeType() {
    return named("Recipe", object(kDescriptions + kFileTexts + kStructures + Fields{
        {"id", integer()},
        {"hash", string(), "The id in its file"},
        {"parent", nullable(integer())},
        {"parentHash", nullable(string())},
        {"child", nullable(integer()), "The newest version that was made from it"},
        {"version", integer()},
        {"createdAt", integer()},
        {"codeHash", nullable(string()), "By which start and end are accepted", kSometimes},
        {"model", nullable(string()), "The name of the attached model", kSometimes},
    }));
}
// clang-format on

/// In a file, `id` and `parent` are hashes. In the API they are numbers, as everywhere else.
Json viewListing(const Listing& listing) {
    Json view = parseJson(listing.summary);
    view.erase("spinneretRecipe");
    view["hash"] = view["id"];
    view["parentHash"] = view.value("parent", Json());
    view.update({{"id", listing.id},
                 {"parent", listing.parent},
                 {"child", listing.child},
                 {"createdAt", listing.createdAt}});
    for (const char* list : {"tags", "fits", "parameters"}) {
        view.emplace(list, Json::array());
    }
    view.emplace("settings", Json::object());
    return view;
}

Json viewRecipe(RecipeRepository& repository, std::int64_t id) {
    const Document recipe = repository.get(id);
    Json view = viewListing(repository.listing(id));
    for (const Field& field : kFileTexts) {
        view[field.name] = orNull(recipe.text(field.name.c_str()));
    }
    view["codeHash"] = orNull(recipe.codeHash());
    view["model"] = recipe.json().contains("model") ? recipe.json().at("model").at("name") : Json();
    return view;
}

Download downloadOfRecipe(const Document& recipe) {
    return downloadOfBytes(recipe.toFile(), "application/json",
                           recipe.text("title") + ".recipe.json");
}

/// Checking a recipe solves its shape, which is no work for the main loop.
Task<Result> keep(RecipeRepository& repository, Executor& executor,
                  std::function<Document()> read) {
    const Document recipe = co_await executor.run(WorkPriority::Request, read);
    const RecipeRepository::Added added = repository.add(recipe);
    co_return Result{dumpJson(viewRecipe(repository, added.id)),
                     added.isNew ? HttpStatus::Created : HttpStatus::Ok};
}

/// The members that a call gives. Null removes one.
Json readChanges(const Params& params) {
    Json changes = Json::object();
    for (const Field& field : kDescriptions + kFileTexts) {
        if (const std::string& name = field.name; params.mentions(name)) {
            changes[name] = params.has(name) ? text::decode({name, params.text(name)}) : "";
        }
    }
    for (const Field& field : kStructures + kAttachment) {
        if (const std::string& name = field.name; params.mentions(name)) {
            changes[name] = params.has(name) ? parseJson(params.document(name)) : Json();
        }
    }
    return changes;
}

Json listRecipes(RecipeRepository& repository, Call& call) {
    Json found = Json::array();
    for (const Listing& listing :
         repository.search(call.find<std::string>("search").value_or(""),
                           call.get<std::int64_t>("offset"), call.get<std::int64_t>("limit"))) {
        found.push_back(viewListing(listing));
    }
    return found;
}

Json getRecipe(RecipeRepository& repository, Call& call) {
    return viewRecipe(repository, call.id());
}

Task<Result> createRecipe(RecipeRepository& repository, fleet::JobRegistry& jobs,
                          Executor& executor, Call& call) {
    const auto parent = call.find<std::int64_t>("parent");
    std::function<Json()> base = [draft = parent ? repository.get(*parent).nextDraft()
                                                 : Json::object()] {
        return draft;
    };
    if (const auto job = call.find<JobId>("job")) {
        base = draftOfJob(repository, jobs, *job);
    }
    const auto seal = [base, changes = readChanges(call.params)] {
        Json draft = base();
        draft.update(changes);
        try {
            return Document::seal(std::move(draft));
        } catch (const InputError& error) {
            throw InputError(std::string("The recipe cannot be saved: ") + error.what());
        }
    };
    return keep(repository, executor, seal);
}

Task<Result> importRecipe(RecipeRepository& repository, Executor& executor, Call& call) {
    const auto upload = call.takeUpload();
    const std::string name = upload->nameOf(pipeline::kReadyRole);
    if (name.empty()) {
        throw InputError("Send the recipe as file.");
    }
    const NamedBytes file{name,
                          readWhole(upload->folder() / pipeline::kReadyRole, limits::kRecipeBytes)};
    return keep(repository, executor, [file] { return Document::read(file); });
}

Task<Json> importCollection(RecipeRepository& repository, http::Transfers& transfers,
                            Executor& executor, Call& call) {
    const std::string url = call.find<std::string>("url").value_or("");
    http::readRemote(url, "http");
    const ImportReport report = co_await importFromUrl(url, repository, transfers, executor);
    if (report.ids.empty() && !report.failures.empty()) {
        throw Problem(HttpStatus::BadGateway, report.failures.front());
    }
    co_return Json{{"recipes", report.ids}, {"added", report.added}, {"failures", report.failures}};
}

Download exportAll(RecipeRepository& repository, Call&) {
    StringSink archive;
    compression::ZipWriter zip(archive);
    for (NamedBytes& file : exportCollection(repository)) {
        StringSource source(std::move(file.bytes));
        zip.deflate(file.name, source);
    }
    zip.finish();
    return downloadOfBytes(archive.bytes(), "application/zip", "recipes.zip");
}

Download exportRecipe(RecipeRepository& repository, Call& call) {
    return downloadOfRecipe(repository.get(call.id()));
}

Download getModel(RecipeRepository& repository, Call& call) {
    const Json model = repository.get(call.id()).json().value("model", Json());
    if (model.is_null()) {
        throw Problem(HttpStatus::NotFound, "This recipe has no model attached.");
    }
    return downloadOfBytes(text::fromBase64(model.value("base64", "")).value_or(""), kBinaryType,
                           model.at("name"));
}

Json compareRecipes(RecipeRepository& repository, Call& call) {
    const auto named = call.find<std::int64_t>("from");
    const auto from = named ? named : repository.listing(call.id()).parent;
    if (!from) {
        throw InputError(
            "This recipe's parent is not here. Name another to compare it with, as from.");
    }
    return compare(repository.get(*from), repository.get(call.id()));
}

void deleteRecipe(RecipeRepository& repository, Call& call) {
    repository.remove(call.id());
}

Task<Json> printRecipe(RecipeRepository& repository, fleet::Fleet& fleet, Call& call) {
    const Document recipe = repository.get(call.id());
    const Json changes = parseJson(call.find<std::string>("settings").value_or("{}"));
    const settings::Settings settings = recipe.settingsWith(toEntries(changes, "settings"));
    fleet::Submission submission{call.uploads->create()};
    submission.job.name = recipe.text("title");
    submission.job.inputs.generator = recipe.text("generator");
    submission.job.inputs.material = recipe.text("material");
    submission.job.madeFromRecipe = recipe.hash();
    for (const auto& [role, file] : recipe.inputs(call.find<std::string>("code").value_or(""))) {
        submission.upload->add(role, file.name, file.bytes);
    }
    submission.upload->add("settings", "recipe", dumpJson(toJson(settings)));
    return jobs::submit(fleet, call, std::move(submission));
}

Task<Download> getJobRecipe(RecipeRepository& repository, fleet::JobRegistry& jobs,
                            Executor& executor, Call& call) {
    const auto seal = [draft = draftOfJob(repository, jobs, call.id())] {
        return Document::seal(draft());
    };
    const Document recipe = co_await executor.run(WorkPriority::Request, seal);
    co_return downloadOfRecipe(recipe);
}

}  // namespace

void addRoutes(Routes& routes, RecipeRepository& repository, fleet::Fleet& fleet,
               Executor& executor, http::Transfers& transfers) {
    const Type recipe = recipeType();
    const Fields origins{{"parent", integer(), "The recipe to start from"},
                         {"job", integer(), "The job to start from"}};
    const Fields printChanges{
        {"settings", anyObject()},
        {"code", line(), "If it has start or end code: its codeHash, or omit"}};

    routes.add("GET", "/recipes", "recipes.list", Role::Viewer, "List or search recipes")
        .takes({{"search", line()}, offsetField(), limitField()})
        .answers(listOf(recipe))
        .handledBy(listRecipes, repository);
    routes
        .add("POST", "/recipes", "recipes.create", Role::Operator,
             "Save a recipe, a new version of one, or a job's. One that is here already gives 200")
        .takesOnly(origins + kDescriptions + kFileTexts + kStructures + kAttachment, "RecipeDraft")
        .withFiles()
        .creates(recipe)
        .handledBy(createRecipe, repository, fleet.jobs(), executor);
    routes
        .add("POST", "/recipes/import", "recipes.import", Role::Operator,
             "Import a recipe's file. One that is here already gives 200")
        .takesOnly({{"file", file(), "", kRequired}})
        .withFiles()
        .creates(recipe)
        .handledBy(importRecipe, repository, executor);
    routes
        .add("POST", "/recipes/fetch", "recipes.fetch", Role::Admin,
             "Import a collection, or one recipe, from a URL")
        .takes({{"url", line(), "", kRequired}})
        .answers(object(
            {{"recipes", listOf(integer())}, {"added", integer()}, {"failures", listOf(string())}}))
        .handledBy(importCollection, repository, transfers, executor);
    routes
        .add("GET", "/recipes.zip", "recipes.exportAll", Role::Viewer,
             "All recipes as a collection")
        .sends({"application/zip"})
        .handledBy(exportAll, repository);
    routes.add("GET", "/recipes/{id}", "recipes.get", Role::Viewer, "One recipe")
        .answers(recipe)
        .handledBy(getRecipe, repository);
    routes.add("DELETE", "/recipes/{id}", "recipes.delete", Role::Operator, "Remove a recipe")
        .handledBy(deleteRecipe, repository);
    routes.add("GET", "/recipes/{id}/file", "recipes.export", Role::Viewer, "A recipe's file")
        .sends({"application/json"})
        .handledBy(exportRecipe, repository);
    routes
        .add("GET", "/recipes/{id}/model", "recipes.model", Role::Viewer,
             "A recipe's attached model")
        .sends({kBinaryType})
        .handledBy(getModel, repository);
    routes
        .add("GET", "/recipes/{id}/changes", "recipes.compare", Role::Viewer,
             "How a recipe differs from its parent, or from another")
        .takes({{"from", integer()}})
        .answers(listOf(object({{"name", string()}, {"from", anything()}, {"to", anything()}})))
        .handledBy(compareRecipes, repository);
    routes
        .add("POST", "/recipes/{id}/print", "recipes.print", Role::Operator,
             "Queue a recipe, with new parameters")
        .takesOnly(jobs::printOptions() + printChanges)
        .creates(jobs::jobType())
        .handledBy(printRecipe, repository, fleet);
    routes
        .add("GET", "/jobs/{id}/recipe", "jobs.recipe", Role::Viewer,
             "The recipe that makes a generated job again")
        .sends({"application/json"})
        .handledBy(getJobRecipe, repository, fleet.jobs(), executor);
}

}  // namespace spinneret::recipes
