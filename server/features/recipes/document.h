#pragma once

#include <memory>
#include <string>

#include "core/registry/registry.h"
#include "server/model/settings_json.h"

/// A recipe is a design as one JSON file, which docs/recipes.md describes. What can fail throws
/// InputError.
namespace spinneret::recipes {

/// It never changes. A new version is another document, which names this one as its parent.
class Document {
public:
    /// Checks a file. One with no id is a draft, and gets one. One with a wrong id is refused.
    static Document read(const NamedBytes& file);

    /// Checks a draft, writes its settings in one way, and gives it its id.
    static Document seal(Json draft);

    /// One that was checked when it was stored.
    static Document stored(const std::string& text);

    const Json& json() const {
        return *json_;
    }

    /// Empty if it has no such member.
    std::string text(const char* member) const;

    std::string hash() const {
        return text("id");
    }

    std::string toFile() const;

    /// Without what is large: its profile, its model and its code.
    Json summary() const;

    /// To be changed and sealed as the next version.
    Json nextDraft() const;

    /// Names its start and end code, so that a person can accept just that. Empty if it has none.
    std::string codeHash() const;

    /// Its own, with `changes` on top. A parameter must stay within its range.
    settings::Settings settingsWith(std::span<const settings::Entry> changes) const;

    /// `code` is its codeHash(), to use its start and end code, or "omit", for the built-in one.
    /// With anything else, a recipe that has code is refused.
    registry::Inputs inputs(std::string_view code) const;

private:
    explicit Document(Json json);

    void check() const;

    std::shared_ptr<const Json> json_;
};

inline constexpr std::string_view kOmitCode = "omit";

/// What differs between two recipes, as a list of {name, from, to}.
Json compare(const Document& from, const Document& to);

}  // namespace spinneret::recipes
