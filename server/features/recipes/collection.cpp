#include "server/features/recipes/collection.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/text/strings.h"
#include "server/features/recipes/format.h"

namespace spinneret::recipes {
namespace {

constexpr const char* kIndexMember = "spinneretCollection";
constexpr std::size_t kMostInIndex = 10'000;
constexpr std::chrono::seconds kFetchTimeLimit{60};

/// Notes in `isHostGone` if no answer came at all.
Task<NamedBytes> fetch(http::Transfers& transfers, std::string folder, std::string name,
                       bool& isHostGone) {
    const auto file = std::make_shared<NamedBytes>();
    file->name = name;
    const http::Transfers::Reader read = [file](std::string_view bytes) {
        file->bytes += bytes;
        if (file->bytes.size() > limits::kRecipeBytes) {
            throw LimitError(fmt::format("It is larger than the limit of {}.",
                                         text::formatBytes(limits::kRecipeBytes)));
        }
    };
    const Task<http::Ending> fetched =
        transfers.call({.url = folder + name, .timeLimit = kFetchTimeLimit}, read);
    const http::Ending ending = co_await fetched;
    isHostGone = ending.status == 0;
    if (!ending.failure.empty()) {
        throw InputError(fmt::format("{} cannot be fetched. {}", name, ending.failure));
    }
    co_return std::move(*file);
}

}  // namespace

std::vector<NamedBytes> exportCollection(RecipeRepository& repository) {
    std::vector<NamedBytes> files;
    Json listed = Json::array();
    std::vector<Listing> oldestFirst = repository.search("", 0, -1);
    std::ranges::reverse(oldestFirst);
    for (const Listing& listing : oldestFirst) {
        const Document recipe = repository.get(listing.id);
        files.push_back({recipe.hash() + ".json", recipe.toFile()});
        listed.push_back({{"id", recipe.hash()},
                          {"title", recipe.text("title")},
                          {"version", recipe.json().at("version")},
                          {"file", files.back().name}});
    }
    files.push_back(
        {kIndexName, Json{{kIndexMember, kFormat}, {"recipes", listed}}.dump(4) + "\n"});
    return files;
}

std::optional<std::vector<std::string>> readIndex(const NamedBytes& file) {
    Json index;
    try {
        index = parseShared(file);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", file.name, error.what()));
    }
    if (!index.contains(kIndexMember)) {
        return std::nullopt;
    }
    if (index[kIndexMember] != kFormat) {
        throw InputError(fmt::format("{}: it is from a newer version of Spinneret.", file.name));
    }
    const Json& listed = index["recipes"];
    const auto hasId = [](const Json& entry) {
        return entry.contains("id") && entry["id"].is_string() &&
               isHash(entry["id"].get<std::string>());
    };
    if (!listed.is_array() || listed.size() > kMostInIndex || !std::ranges::all_of(listed, hasId)) {
        throw InputError(
            fmt::format("{}: its recipes must be a list of at most {}, each with an id.", file.name,
                        kMostInIndex));
    }
    std::vector<std::string> hashes;
    for (const Json& entry : listed) {
        hashes.push_back(entry["id"]);
    }
    return hashes;
}

Document readListed(const NamedBytes& file, const std::string& hash) {
    Document recipe = Document::read(file);
    if (recipe.hash() != hash) {
        throw InputError(fmt::format(
            "{}: it has been altered, for it is not the recipe that the index names.", file.name));
    }
    return recipe;
}

Task<ImportReport> importFromUrl(std::string url, RecipeRepository& repository,
                                 http::Transfers& transfers, Executor& executor) {
    if (!text::toLower(url).ends_with(".json")) {
        url += fmt::format("{}{}", url.ends_with('/') ? "" : "/", kIndexName);
    }
    const std::string folder = url.substr(0, url.rfind('/') + 1);
    ImportReport report;
    bool isHostGone = false;
    std::optional<std::vector<std::string>> index;
    try {
        const NamedBytes file =
            co_await fetch(transfers, folder, url.substr(folder.size()), isHostGone);
        index = readIndex(file);
        if (!index) {
            const auto read = [file] {
                return Document::read(file);
            };
            const Document recipe = co_await executor.run(WorkPriority::Request, read);
            report.note(repository.add(recipe));
        }
    } catch (const std::exception& error) {
        report.failures.emplace_back(error.what());
    }

    const std::vector<std::string> hashes = index.value_or(std::vector<std::string>());
    for (auto hash = hashes.begin(); hash != hashes.end() && !isHostGone; ++hash) {
        try {
            if (const auto present = repository.findHash(*hash)) {
                report.note({*present, false});
                continue;
            }
            const NamedBytes file = co_await fetch(transfers, folder, *hash + ".json", isHostGone);
            const auto read = [file, listed = *hash] {
                return readListed(file, listed);
            };
            const Document recipe = co_await executor.run(WorkPriority::Request, read);
            report.note(repository.add(recipe));
        } catch (const std::exception& error) {
            report.failures.emplace_back(error.what());
        }
    }
    co_return report;
}

}  // namespace spinneret::recipes
