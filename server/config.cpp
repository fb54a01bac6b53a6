#include "server/config.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/settings/config.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"
#include "server/fleet/chain.h"
#include "server/support/files.h"

namespace spinneret {
namespace {

/// Blanks part the words, unless they are in quotes. Nothing else is special: there is no shell.
std::vector<std::string> splitWords(std::string_view line) {
    std::vector<std::string> words;
    char quote = '\0';
    bool inWord = false;
    for (const char c : line) {
        if (quote == '\0' && text::isBlank(c)) {
            inWord = false;
            continue;
        }
        if (!std::exchange(inWord, true)) {
            words.emplace_back();
        }
        if (c == quote || (quote == '\0' && (c == '"' || c == '\''))) {
            quote = c == quote ? '\0' : c;
        } else {
            words.back() += c;
        }
    }
    if (quote != '\0') {
        throw InputError("a quote is not closed.");
    }
    return words;
}

/// Only a whole line can be a comment, because a command may hold any character.
std::vector<settings::Entry> readEntries(const fs::path& path) {
    const std::string content = text::decode({path, readWhole(path, limits::kConfigBytes)});
    std::vector<settings::Entry> entries;
    std::string section;
    int number = 0;
    for (std::string_view rest = content; !rest.empty();) {
        const std::string_view line = text::trim(text::takeUntil(rest, '\n'));
        const std::string place = fmt::format("{} line {}", path.string(), ++number);
        if (line.starts_with('[') && line.ends_with(']')) {
            section = text::trim(line.substr(1, line.size() - 2));
        } else if (!line.empty() && !line.starts_with('#') && !line.starts_with(';')) {
            entries.push_back(settings::readAssignment(line, place));
            entries.back().scope = section;
        }
    }
    return entries;
}

void requireFreshName(const std::string& name, const ServerConfig& config) {
    const auto isPlain = [](char c) {
        return text::isLetter(c) || text::isDigit(c) || c == '-' || c == '_';
    };
    if (!std::ranges::all_of(name, isPlain)) {
        throw InputError(
            fmt::format("the name {} may hold only letters, digits, - and _.", text::quote(name)));
    }
    if (fleet::isBuiltInStep(name) || config.commands.contains(name) ||
        config.chains.contains(name)) {
        throw InputError(fmt::format("the name {} is taken.", name));
    }
}

void addEntry(ServerConfig& config, const settings::Entry& entry) {
    const std::string section = text::toLower(entry.scope);
    if (section != "commands" && section != "chains") {
        throw InputError(
            fmt::format("{} must stand under [commands] or [chains].", text::quote(entry.name)));
    }
    requireFreshName(entry.name, config);
    if (section == "chains") {
        config.chains[entry.name] = entry.text;
        return;
    }
    const auto& words = config.commands[entry.name] = splitWords(entry.text);
    if (std::ranges::none_of(words, [](const auto& word) { return text::contains(word, "%i"); })) {
        throw InputError(
            fmt::format("the command {} needs %i, for the file to work on.", entry.name));
    }
}

}  // namespace

ServerConfig ServerConfig::read(const std::filesystem::path& path) {
    const auto entries = readEntries(path);
    ServerConfig config;
    const auto forEachEntry = [&](const auto& action) {
        for (const settings::Entry& entry : entries) {
            try {
                action(entry);
            } catch (const InputError& error) {
                throw InputError(fmt::format("{}: {}", entry.place, error.what()));
            }
        }
    };
    forEachEntry([&](const settings::Entry& entry) { addEntry(config, entry); });
    // A chain may name what is declared after it.
    forEachEntry([&](const settings::Entry& entry) { fleet::readChain(entry.name, config); });
    return config;
}

}  // namespace spinneret
