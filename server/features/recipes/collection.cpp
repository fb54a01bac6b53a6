#include "server/features/recipes/collection.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/text/strings.h"
#include "server/features/recipes/schema.h"

namespace spinneret::recipes {
namespace {

constexpr const char* kIndexMember = "spinneretCollection";
constexpr std::size_t kMostInIndex = 10'000;
constexpr std::chrono::seconds kFetchTimeLimit{60};

/// Fetches one file after another. It lives for as long as one is awaited.
class RemoteImport : public std::enable_shared_from_this<RemoteImport> {
public:
    RemoteImport(store::Database& database, http::Transfers& transfers, Workers& workers,
                 std::function<void(const ImportReport&)> then)
        : repository_(database), transfers_(transfers), workers_(workers), then_(std::move(then)) {}

    void start(std::string url) {
        if (!text::toLower(url).ends_with(".json")) {
            url += fmt::format("{}{}", url.ends_with('/') ? "" : "/", kIndexName);
        }
        folder_ = url.substr(0, url.rfind('/') + 1);
        fetch(url.substr(folder_.size()), [this](const NamedBytes& file) {
            if (auto index = readIndex(file)) {
                wanted_.assign(index->rbegin(), index->rend());
                fetchNext();
            } else {
                keep([file] { return Document::read(file); });
            }
        });
    }

private:
    void fetchNext() {
        while (!wanted_.empty()) {
            const std::string hash = wanted_.back();
            wanted_.pop_back();
            if (const auto present = repository_.findHash(hash)) {
                report_.note({*present, false});
                continue;
            }
            fetch(hash + ".json", [this, hash](const NamedBytes& file) {
                keep([file, hash] { return readListed(file, hash); });
            });
            return;
        }
        then_(report_);
    }

    void fetch(const std::string& name, std::function<void(const NamedBytes&)> use) {
        const auto file = std::make_shared<NamedBytes>(NamedBytes{name, ""});
        const auto read = [file](std::string_view bytes) {
            file->bytes += bytes;
            if (file->bytes.size() > limits::kRecipeBytes) {
                throw LimitError(fmt::format("It is larger than the limit of {}.",
                                             text::formatBytes(limits::kRecipeBytes)));
            }
        };
        const auto end = [self = shared_from_this(), file,
                          use = std::move(use)](const http::Ending& ending) {
            const auto transfer = std::move(self->transfer_);
            self->attempt([&] {
                if (ending.status == 0) {
                    // The host is gone, and would be for the rest too.
                    self->wanted_.clear();
                }
                if (!ending.failure.empty()) {
                    throw InputError(
                        fmt::format("{} cannot be fetched. {}", file->name, ending.failure));
                }
                use(*file);
            });
        };
        transfer_ =
            transfers_.start({.url = folder_ + name, .timeLimit = kFetchTimeLimit}, read, end);
    }

    void keep(std::function<Document()> read) {
        workers_.run<Document>(std::move(read),
                               [self = shared_from_this()](const Outcome<Document>& recipe) {
                                   self->attempt([&] {
                                       self->report_.note(self->repository_.add(recipe.get()));
                                       self->fetchNext();
                                   });
                               });
    }

    /// `step` leads on to the next itself, unless it fails.
    void attempt(const std::function<void()>& step) {
        try {
            step();
        } catch (const std::exception& error) {
            report_.failures.emplace_back(error.what());
            fetchNext();
        }
    }

    RecipeRepository repository_;
    http::Transfers& transfers_;
    Workers& workers_;
    std::function<void(const ImportReport&)> then_;
    std::string folder_;
    /// The next is last.
    std::vector<std::string> wanted_;
    http::Transfers::Handle transfer_;
    ImportReport report_;
};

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

void importFromUrl(const std::string& url, store::Database& database, http::Transfers& transfers,
                   Workers& workers, std::function<void(const ImportReport&)> then) {
    std::make_shared<RemoteImport>(database, transfers, workers, std::move(then))->start(url);
}

}  // namespace spinneret::recipes
