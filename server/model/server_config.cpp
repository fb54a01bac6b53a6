#include "server/model/server_config.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/runtime/files.h"
#include "core/settings/config.h"
#include "core/slicer/planar/options.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/model/ip_address.h"
#include "server/model/post_process_chain.h"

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

void requirePlainName(const std::string& name) {
    const auto isPlain = [](char c) {
        return text::isLetter(c) || text::isDigit(c) || c == '-' || c == '_';
    };
    if (!std::ranges::all_of(name, isPlain)) {
        throw InputError(
            fmt::format("the name {} may hold only letters, digits, - and _.", text::quote(name)));
    }
}

void requireFreshName(const std::string& name, const ServerConfig& config) {
    requirePlainName(name);
    if (isBuiltInStep(name) || config.commands.contains(name) || config.chains.contains(name)) {
        throw InputError(fmt::format("the name {} is taken.", name));
    }
}

void addEngine(ServerConfig& config, const settings::Entry& entry) {
    requirePlainName(entry.name);
    const std::string name = text::toLower(entry.name);
    if (slicer::kEngineNames.find(name) ||
        std::ranges::count(config.engines, name, &ExternalSlicer::name) > 0) {
        throw InputError(fmt::format("the name {} is taken.", entry.name));
    }
    std::vector<std::string> words = splitWords(entry.text);
    const std::string program =
        words.empty() ? "" : text::toLower(fs::path(words.front()).filename().string());
    if (text::contains(program, "prusa")) {
        config.engines.push_back({name, ExternalSlicer::Kind::PrusaSlicer, std::move(words)});
    } else if (!text::contains(program, "curaengine")) {
        throw InputError(fmt::format(
            "the engine {} must be a program whose name has prusa or CuraEngine in it.", name));
    } else if (std::ranges::count(words, "-j") == 0) {
        throw InputError(
            "CuraEngine needs its definitions, as in -j "
            "/usr/share/cura/resources/definitions/fdmprinter.def.json.");
    } else {
        config.engines.push_back({name, ExternalSlicer::Kind::CuraEngine, std::move(words)});
    }
}

void setSlicingCap(ServerConfig& config, const settings::Entry& entry) {
    constexpr std::int64_t kLargestCap = 10'000'000;
    const std::string name = text::toLower(entry.name);
    const std::int64_t amount = text::parseInteger(entry.text).value_or(0);
    if ((name != "memory" && name != "seconds") || amount < 1 || amount > kLargestCap) {
        throw InputError("[slicing] takes memory, in MiB, and seconds, each as a whole number.");
    }
    if (name == "memory") {
        config.slicingBytes = static_cast<std::uint64_t>(amount) * limits::kMiB;
    } else {
        config.slicingTime = std::chrono::seconds(amount);
    }
}

void addProxies(ServerConfig& config, const settings::Entry& entry) {
    for (const std::string_view written : text::split(entry.text, ", ")) {
        const auto address = readIpAddress(written);
        if (text::toLower(entry.name) != "trusted" || !address) {
            throw InputError(
                "[proxy] takes trusted, with IP addresses, as in trusted = 127.0.0.1, ::1.");
        }
        config.proxies.insert(*address);
    }
}

void addEntry(ServerConfig& config, const settings::Entry& entry) {
    const std::string section = text::toLower(entry.scope);
    if (section == "proxy") {
        addProxies(config, entry);
        return;
    }
    if (section == "engines" || section == "slicing") {
        (section == "engines" ? addEngine : setSlicingCap)(config, entry);
        return;
    }
    if (section != "commands" && section != "chains") {
        throw InputError(fmt::format(
            "{} must stand under [commands] or [chains], or else [engines], [slicing] or [proxy].",
            text::quote(entry.name)));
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
    forEachEntry([&](const settings::Entry& entry) {
        if (text::toLower(entry.scope) == "chains") {
            readChain(entry.name, config);
        }
    });
    return config;
}

ServerConfig ServerConfig::readNamedOrUsual(const std::string& path) {
    if (std::error_code ignored; path.empty() && !fs::exists(kUsualPath, ignored)) {
        return {};
    }
    return read(path.empty() ? kUsualPath : path);
}

std::uint64_t ServerConfig::halfOfMemory() {
    const auto bytes = static_cast<std::uint64_t>(::sysconf(_SC_PHYS_PAGES)) *
                       static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE));
    return bytes / 2 / limits::kMiB * limits::kMiB;
}

}  // namespace spinneret
