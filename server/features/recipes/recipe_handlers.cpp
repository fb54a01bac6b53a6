#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/compression/zip_writer.h"
#include "core/text/base64.h"
#include "core/text/encoding.h"
#include "server/api/handlers.h"
#include "server/features/recipes/collection.h"
#include "server/http/target.h"
#include "server/model/analysis_view.h"

namespace spinneret::api {
namespace {

using recipes::Document;
using recipes::RecipeRepository;

constexpr std::array kRecipeTexts{"title",    "description", "instructions", "author", "licence",
                                  "material", "generator",   "profile",      "start",  "end"};
constexpr std::array kRecipeStructures{"tags", "fits", "parameters", "settings", "model"};

RecipeRepository repositoryOf(Services& services) {
    return RecipeRepository(services.data.database());
}

/// In a file, `id` and `parent` are hashes. In the API they are numbers, as everywhere else.
Json viewListing(const recipes::Listing& listing) {
    Json view = parseJson(listing.summary);
    view.erase("spinneretRecipe");
    view["hash"] = view["id"];
    view["parentHash"] = view.value("parent", Json());
    view.update({{"id", listing.id},
                 {"parent", orNull(listing.parent)},
                 {"child", orNull(listing.child)},
                 {"createdAt", listing.createdAt}});
    for (const char* list : {"tags", "fits", "parameters"}) {
        view.emplace(list, Json::array());
    }
    view.emplace("settings", Json::object());
    return view;
}

Result showRecipe(RecipeRepository repository, std::int64_t id,
                  HttpStatus status = HttpStatus::Ok) {
    const Document recipe = repository.get(id);
    Json view = viewListing(repository.listing(id));
    for (const char* member : {"profile", "start", "end"}) {
        view[member] = orNull(recipe.text(member));
    }
    view["codeHash"] = orNull(recipe.codeHash());
    view["model"] = recipe.json().contains("model") ? recipe.json().at("model").at("name") : Json();
    return {dumpJson(view), status};
}

Result downloadOf(std::string bytes, const std::string& name, const char* type) {
    const auto content = std::make_shared<StringSource>(std::move(bytes));
    return {.download = Download{content, content->size(), name, type}};
}

Result downloadOf(const Document& recipe) {
    return downloadOf(recipe.toFile(), recipe.text("title") + ".recipe.json", "application/json");
}

/// Checking a recipe solves its shape, which is no work for the main loop.
void keepRecipe(Services& services, std::function<Document()> read, const Reply& reply) {
    services.workers.run<Document>(
        std::move(read), [&services, reply](const Outcome<Document>& recipe) {
            reply([&] {
                const RecipeRepository::Added added = repositoryOf(services).add(recipe.get());
                return showRecipe(repositoryOf(services), added.id,
                                  added.isNew ? HttpStatus::Created : HttpStatus::Ok);
            });
        });
}

/// Returns what makes the draft on a worker: the job's inputs, as they were made for its printer.
std::function<Json()> draftOfJob(Services& services, fleet::JobId id) {
    const store::JobRecord job = services.fleet.jobs().get(id).record;
    if (job.inputs.generator.empty()) {
        throw Problem(HttpStatus::Conflict, "This job came as ready G-code, and so has no recipe.");
    }
    const auto parent = repositoryOf(services).findHash(job.madeFromRecipe);
    const Json described =
        parent
            ? repositoryOf(services).get(*parent).nextDraft()
            : Json{{"title", job.name}, {"author", job.createdBy}, {"parent", job.madeFromRecipe}};
    return [job, described, folder = services.fleet.jobs().folderOf(job)] {
        Warnings ignored;
        Json draft = described;
        draft["generator"] = job.inputs.generator;
        draft["material"] = job.inputs.material;
        draft["settings"] = toJson(fleet::loadSettings(folder, job.inputs, job.madeFor, ignored));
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

/// The members that a call gives. Null removes one.
Json readRecipeChanges(const Params& params) {
    std::vector<std::string> fields{"parent", "job"};
    Json changes = Json::object();
    for (const char* name : kRecipeTexts) {
        if (params.mentions(fields.emplace_back(name))) {
            changes[name] = params.has(name) ? text::decode({name, params.text(name)}) : "";
        }
    }
    for (const char* name : kRecipeStructures) {
        if (params.mentions(fields.emplace_back(name))) {
            changes[name] = params.has(name) ? parseJson(params.document(name)) : Json();
        }
    }
    params.refuseOthersThan(fields);
    return changes;
}

}  // namespace

Result listRecipes(Services& services, Call& call) {
    const Params& params = call.params;
    Json found = Json::array();
    for (const recipes::Listing& listing : repositoryOf(services).search(
             params.textOr("search", ""), pageOffset(params), pageLimit(params))) {
        found.push_back(viewListing(listing));
    }
    return {dumpJson(found)};
}

Result getRecipe(Services& services, Call& call) {
    return showRecipe(repositoryOf(services), call.params.id());
}

void createRecipe(Services& services, Call& call, const Reply& reply) {
    const Params& params = call.params;
    std::function<Json()> base =
        [draft = params.has("parent") ? repositoryOf(services).get(params.id("parent")).nextDraft()
                                      : Json::object()] {
            return draft;
        };
    if (params.has("job")) {
        base = draftOfJob(services, params.id("job"));
    }
    const auto seal = [base, changes = readRecipeChanges(params)] {
        Json draft = base();
        draft.update(changes);
        try {
            return Document::seal(std::move(draft));
        } catch (const InputError& error) {
            throw InputError(std::string("The recipe cannot be saved: ") + error.what());
        }
    };
    keepRecipe(services, seal, reply);
}

void importRecipe(Services& services, Call& call, const Reply& reply) {
    call.params.refuseOthersThan({"file"});
    const auto upload = takeUpload(services, call);
    const std::string name = upload->nameOf(fleet::kReadyRole);
    if (name.empty()) {
        throw InputError("Send the recipe as file.");
    }
    const NamedBytes file{name,
                          readWhole(upload->folder() / fleet::kReadyRole, limits::kRecipeBytes)};
    keepRecipe(
        services, [file] { return Document::read(file); }, reply);
}

void importCollection(Services& services, Call& call, const Reply& reply) {
    const std::string url = call.params.textOr("url", "");
    http::readRemote(url, "http");
    recipes::importFromUrl(url, services.data.database(), services.transfers, services.workers,
                           [reply](const recipes::ImportReport& report) {
                               reply([&] {
                                   if (report.ids.empty() && !report.failures.empty()) {
                                       throw Problem(HttpStatus::BadGateway,
                                                     report.failures.front());
                                   }
                                   return Result{dumpJson({{"recipes", report.ids},
                                                           {"added", report.added},
                                                           {"failures", report.failures}})};
                               });
                           });
}

Result exportRecipes(Services& services, Call&) {
    RecipeRepository repository = repositoryOf(services);
    StringSink archive;
    compression::ZipWriter zip(archive);
    for (NamedBytes& file : recipes::exportCollection(repository)) {
        StringSource source(std::move(file.bytes));
        zip.deflate(file.name, source);
    }
    zip.finish();
    return downloadOf(archive.bytes(), "recipes.zip", "application/zip");
}

Result exportRecipe(Services& services, Call& call) {
    return downloadOf(repositoryOf(services).get(call.params.id()));
}

Result getRecipeModel(Services& services, Call& call) {
    const Json model = repositoryOf(services).get(call.params.id()).json().value("model", Json());
    if (model.is_null()) {
        throw Problem(HttpStatus::NotFound, "This recipe has no model attached.");
    }
    return downloadOf(text::fromBase64(model.value("base64", "")).value_or(""), model.at("name"),
                      "application/octet-stream");
}

Result compareRecipes(Services& services, Call& call) {
    RecipeRepository repository = repositoryOf(services);
    const auto from = call.params.has("from") ? call.params.id("from")
                                              : repository.listing(call.params.id()).parent;
    if (!from) {
        throw InputError(
            "This recipe's parent is not here. Name another to compare it with, as from.");
    }
    return {dumpJson(recipes::compare(repository.get(*from), repository.get(call.params.id())))};
}

Result deleteRecipe(Services& services, Call& call) {
    repositoryOf(services).remove(call.params.id());
    return {};
}

void printRecipe(Services& services, Call& call, const Reply& reply) {
    const Params& params = call.params;
    const Document recipe = repositoryOf(services).get(params.id());
    const Json changes =
        params.has("settings") ? parseJson(params.document("settings")) : Json::object();
    const settings::Settings settings = recipe.settingsWith(toEntries(changes, "settings"));
    fleet::Submission submission{
        std::make_shared<fleet::Upload>(services.data.incoming(), services.config.reserveBytes),
        recipe.text("generator"), recipe.text("title")};
    for (const auto& [role, file] : recipe.inputs(params.textOr("code", ""))) {
        submission.upload->add(role, file.name, file.bytes);
    }
    submission.upload->add("settings", "recipe", dumpJson(toJson(settings)));
    submission.material = recipe.text("material");
    submission.madeFromRecipe = recipe.hash();
    submitJob(services, call, std::move(submission), {"id", "settings", "code"}, reply);
}

void getJobRecipe(Services& services, Call& call, const Reply& reply) {
    const auto seal = [draft = draftOfJob(services, call.params.id())] {
        return Document::seal(draft());
    };
    services.workers.run<Document>(seal, [reply](const Outcome<Document>& recipe) {
        reply([&] { return downloadOf(recipe.get()); });
    });
}

}  // namespace spinneret::api
