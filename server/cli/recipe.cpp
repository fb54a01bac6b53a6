#include <fmt/format.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/machine/fit_settings.h"
#include "core/runtime/files.h"
#include "core/settings/config.h"
#include "core/text/strings.h"
#include "server/cli/generating.h"
#include "server/cli/output.h"
#include "server/cli/slice.h"
#include "server/cli/subcommands.h"
#include "server/features/recipes/collection.h"
#include "server/store/data_folder.h"

namespace spinneret::cli {
namespace {

using recipes::Document;
using recipes::RecipeRepository;

NamedBytes readRecipeFile(const fs::path& path) {
    return {path, readWhole(path, limits::kRecipeBytes)};
}

void importRecipes(RecipeRepository& repository, const fs::path& given) {
    const fs::path path = fs::is_directory(given) ? given / recipes::kIndexName : given;
    const NamedBytes file = readRecipeFile(path);
    const auto index = recipes::readIndex(file);
    recipes::ImportReport report;
    if (!index) {
        report.note(repository.add(Document::read(file)));
    }
    for (const std::string& hash : index.value_or(std::vector<std::string>())) {
        try {
            report.note(repository.add(
                recipes::readListed(readRecipeFile(path.parent_path() / (hash + ".json")), hash)));
        } catch (const std::exception& error) {
            std::cerr << "failed: " << text::printable(report.failures.emplace_back(error.what()))
                      << '\n';
        }
    }
    std::cout << fmt::format("{} added, {} present already\n", report.added,
                             std::ssize(report.ids) - report.added);
    if (!report.failures.empty()) {
        throw InputError("Not every recipe could be imported.");
    }
}

void exportRecipes(RecipeRepository& repository, const fs::path& folder) {
    if (const fs::path index = folder / recipes::kIndexName;
        fs::exists(index) && !recipes::readIndex(readRecipeFile(index))) {
        throw InputError(fmt::format(
            "{} is no collection's index, and is left as it is. Export to another folder.",
            index.string()));
    }
    const std::vector<NamedBytes> files = recipes::exportCollection(repository);
    fs::create_directories(folder);
    for (const NamedBytes& file : files) {
        writeOutput(folder / file.name, [&](ByteSink& sink) { sink.write(file.bytes); });
    }
    std::cout << fmt::format("{} exported\n", files.size() - 1);
}

void listRecipes(RecipeRepository& repository, const std::string& words) {
    for (const recipes::Listing& listing : repository.search(words, 0, -1)) {
        const Json summary = parseJson(listing.summary);
        std::cout << fmt::format("{}  v{}  {}\n", summary.value("id", ""),
                                 summary.value("version", 1),
                                 text::printable(summary.value("title", "")));
    }
}

void showCode(const Document& recipe) {
    for (const char* role : {"start", "end"}) {
        const std::string code = recipe.text(role);
        std::cerr << (code.empty() ? "" : fmt::format("The recipe's {} code:\n", role));
        for (const std::string_view line : text::split(code, "\n")) {
            std::cerr << "    " << text::printable(line) << '\n';
        }
    }
}

/// There is no printer here whose limits would cap them.
void warnOfHeat(settings::Settings settings) {
    const settings::Settings asked = settings;
    Warnings ignored;
    fitSettings(settings, MachineLimits{}, ignored);
    for (const auto& slot : settings.slots()) {
        const std::string_view name = slot.setting->name;
        if (slot.setting->unit == "°C" && asked.number(name) > settings.number(name)) {
            printWarnings({fmt::format("{} is {:g} °C, and most printers take {:g} °C at most.",
                                       name, asked.number(name), settings.number(name))});
        }
    }
}

/// A person's own settings files do not count, so that a recipe gives the same bytes everywhere.
void makeRecipe(const std::string& path, const std::vector<std::string>& assignments,
                const std::string& code, const std::string& output) {
    requireNotOutput(path, output);
    const Document recipe = Document::read(readRecipeFile(path));
    std::vector<settings::Entry> changes;
    changes.reserve(assignments.size());
    for (const std::string& assignment : assignments) {
        changes.push_back(settings::readAssignment(assignment, "-S"));
    }
    const bool isModel = !modelFormatOf(output).empty();
    if (!isModel && code != recipes::kOmitCode) {
        showCode(recipe);
    }
    Generating job{.output = output, .inputs = recipe.inputs(isModel ? recipes::kOmitCode : code)};
    const settings::Settings settings = recipe.settingsWith(changes);
    warnOfHeat(settings);
    if (!job.inputs.contains("model")) {
        writePlan(job.plan(recipe.text("generator"), settings), output);
        return;
    }
    const NamedBytes& model = job.inputs.at("model");
    std::vector<slicer::ModelFile> models;
    models.push_back({model.name, std::make_unique<StringSource>(model.bytes)});
    const slicer::Options options(settings);
    Warnings warnings;
    const slicer::Scene scene = slicer::makeScene(std::move(models), {}, options, warnings);
    printWarnings(warnings);
    writeSliced(scene, options, registry::scriptsOf(job.inputs), ServerConfig::readNamedOrUsual(""),
                output);
}

}  // namespace

void runRecipe(Arguments& arguments) {
    std::string action;
    std::vector<std::string> subjects;
    std::string data = store::DataFolder::defaultPath();
    std::string output;
    std::string code;
    std::vector<std::string> assignments;
    arguments.required("action", action,
                       "make FILE, import FILE or FOLDER, export FOLDER, or list WORDS");
    arguments.any("subject", subjects, "The file, the folder or the words");
    arguments.option("--data", data, "The server's data folder");
    arguments.option("-o,--output", output,
                     "With make: the G-code, or a model (else standard output)");
    arguments.repeated("-S,--set", assignments, "With make: one setting, as key=value");
    arguments.option("--code", code,
                     "With make: the hash of its start and end code, to use that, or omit");
    arguments.treatUnknownAsSettings();
    arguments.parse();

    const std::string subject = fmt::format("{}", fmt::join(subjects, " "));
    if (action != "list" &&
        (subjects.size() != 1 || (action != "make" && action != "import" && action != "export"))) {
        throw UsageError(
            "write it as: spinneret recipe make FILE, import FILE|FOLDER, export FOLDER, or list "
            "[WORDS]");
    }
    if (action == "make") {
        makeRecipe(subject, assignments, code, output);
        return;
    }
    if (action != "import" && !fs::exists(data)) {
        throw InputError(
            fmt::format("There is no data folder {}. Name the server's with --data.", data));
    }
    store::DataFolder folder(data);
    RecipeRepository repository(folder.database());
    if (action == "import") {
        importRecipes(repository, subject);
    } else if (action == "export") {
        exportRecipes(repository, subject);
    } else {
        listRecipes(repository, subject);
    }
}

}  // namespace spinneret::cli
