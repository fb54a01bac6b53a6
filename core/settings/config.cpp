#include "core/settings/config.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/text/encoding.h"
#include "core/text/scanner.h"
#include "core/text/strings.h"

namespace spinneret::settings {
namespace {

/// JSON libraries refuse what Spinner's configs hold, and do not say on which line a key stood.
class LooseJsonReader {
public:
    explicit LooseJsonReader(text::Scanner& scanner) : scanner_(scanner) {}

    std::vector<Entry> read() {
        readObject("", 1);
        scanner_.skipSpace();
        scanner_.skip(';');
        scanner_.skipSpace();
        if (!scanner_.atEnd()) {
            scanner_.failExpecting("nothing after the closing }");
        }
        return std::move(entries_);
    }

private:
    /// An object inside the outer one is a section, like `[spin]`.
    void readObject(const std::string& scope, int depth) {
        enter(depth);
        while (!scanner_.skip('}')) {
            const std::string place = scanner_.place();
            const std::string name(text::trim(text::unquote(readWord("a setting's name or }"))));
            scanner_.skipSpace();
            if (!scanner_.skip(':') && !scanner_.skip('=')) {
                scanner_.failExpecting(fmt::format("a colon after {}", text::quote(name)));
            }
            scanner_.skipSpace();
            if (scanner_.peek() == '{') {
                readObject(depth == 1 ? name : scope, depth + 1);
            } else {
                std::string value = readValue(depth);
                entries_.push_back({scope, name, std::move(value), place});
            }
            skipSeparator('}');
        }
    }

    std::string readValue(int depth) {
        if (scanner_.peek() == '{') {
            readObject("list item", depth + 1);
            return "{...}";
        }
        if (scanner_.peek() != '[') {
            return std::string(readWord("a value"));
        }
        enter(depth + 1);
        std::string list = "[";
        while (!scanner_.skip(']')) {
            list += readValue(depth + 1) + ";";
            skipSeparator(']');
        }
        if (list.ends_with(';')) {
            list.pop_back();
        }
        return list + "]";
    }

    /// A string with its quotes, or a bare word such as `0.4` or `50 mm/s`.
    std::string_view readWord(std::string_view expected) {
        const std::string_view rest = scanner_.rest();
        const char first = scanner_.peek();
        if (first == '"' || first == '\'') {
            for (std::size_t end = 1; end < rest.size() && rest[end] != '\n'; ++end) {
                if (rest[end] == first) {
                    return scanner_.take(end + 1);
                }
                if (rest[end] == '\\') {
                    ++end;
                }
            }
            scanner_.fail("a quote is not closed on this line.");
        }
        std::string_view word = rest.substr(0, rest.find_first_of(",:={}[]\"#\n"));
        word = text::trim(word.substr(0, std::min(word.find("//"), word.find("/*"))));
        if (word.empty()) {
            scanner_.failExpecting(expected);
        }
        return scanner_.take(word.size());
    }

    void enter(int depth) {
        if (depth > limits::kNestingDepth) {
            throw LimitError(fmt::format("{}: nested deeper than the limit of {} levels.",
                                         scanner_.place(), limits::kNestingDepth));
        }
        scanner_.take(1);
        scanner_.skipSpace();
    }

    void skipSeparator(char closing) {
        scanner_.skipSpace();
        if (!scanner_.skip(',') && scanner_.peek() != closing) {
            scanner_.failExpecting(fmt::format("a comma or {}", closing));
        }
        scanner_.skipSpace();
    }

    text::Scanner& scanner_;
    std::vector<Entry> entries_;
};

std::vector<Entry> readLines(text::Scanner& scanner) {
    std::vector<Entry> entries;
    std::string scope;
    while (!scanner.atEnd()) {
        const std::string place = scanner.place();
        const std::string_view line = scanner.takeLine();
        if (line.starts_with('[') && line.ends_with(']') && !text::contains(line, ",")) {
            scope = text::trim(line.substr(1, line.size() - 2));
        } else if (!line.starts_with(';')) {
            entries.push_back(readAssignment(line, place));
            entries.back().scope = scope;
        }
        scanner.skipSpace();
    }
    return entries;
}

}  // namespace

std::vector<Entry> readConfig(const NamedBytes& file) {
    if (file.bytes.size() > limits::kConfigBytes) {
        throw LimitError(fmt::format("{} is larger than the limit of {} for a config.", file.name,
                                     text::formatBytes(limits::kConfigBytes)));
    }
    const std::string content = text::decode(file);
    text::Scanner scanner(file.name, content);
    scanner.skipSpace();
    return scanner.peek() == '{' ? LooseJsonReader(scanner).read() : readLines(scanner);
}

Entry readAssignment(std::string_view assignment, std::string_view place) {
    const std::size_t equals = assignment.find('=');
    const std::string_view name = text::trim(assignment.substr(0, equals));
    if (equals == std::string_view::npos || name.empty()) {
        throw InputError(fmt::format("{}: expected name = value, but found {}.", place,
                                     text::quote(assignment)));
    }
    return {"", std::string(text::trim(text::unquote(name))),
            std::string(text::trim(assignment.substr(equals + 1))), std::string(place)};
}

}  // namespace spinneret::settings
