#include "core/generators/vase/profile_syntax.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "core/base/limits.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::vase {
namespace {

using Cells = std::vector<std::string_view>;

/// No point is this long. Refusing early keeps a file without line ends from being split up.
constexpr std::size_t kLongestPoint = 4096;

Cells splitOutsideQuotes(std::string_view row, std::string_view separators) {
    Cells cells;
    bool quoted = false;
    std::size_t start = 0;
    for (std::size_t end = 0; end <= row.size(); ++end) {
        if (end < row.size() && row[end] == '"') {
            quoted = !quoted;
        } else if (end == row.size() ||
                   (!quoted && separators.find(row[end]) != std::string::npos)) {
            const auto cell = text::trim(text::unquote(text::trim(row.substr(start, end - start))));
            if (!cell.empty()) {
                cells.push_back(cell);
            }
            start = end + 1;
        }
    }
    return cells;
}

bool isNumber(std::string_view cell) {
    return text::parseNumber(cell).has_value();
}

/// A comma separates cells only where nothing else does. Otherwise it is a decimal comma.
Cells splitCells(std::string_view row) {
    if (row.find_first_of(";|") != std::string_view::npos) {
        return splitOutsideQuotes(row, ";|");
    }
    Cells byComma = splitOutsideQuotes(row, ",");
    if (std::ranges::all_of(byComma, isNumber)) {
        return byComma;
    }
    if (text::contains(row, "\t")) {
        return splitOutsideQuotes(row, "\t");
    }
    Cells byBlank = splitOutsideQuotes(row, " \n");
    return byComma.size() == 1 || std::ranges::all_of(byBlank, isNumber) ? byBlank : byComma;
}

void requireTwoCells(const text::Scanner& scanner, std::string_view row, const Cells& cells) {
    if (cells.size() != 2) {
        scanner.fail(fmt::format("a point is two numbers, radius and z, but this is {}.",
                                 text::quote(text::trim(row))));
    }
}

Cells readCells(const text::Scanner& scanner, std::string_view row) {
    if (row.size() > kLongestPoint) {
        scanner.fail(fmt::format("{} is too long to be a point.", text::quote(row)));
    }
    return splitCells(row);
}

void scanBrackets(text::Scanner& scanner, const PointHandler& onPoint) {
    int depth = 0;
    for (; !scanner.atEnd(); scanner.skipSpace()) {
        if (scanner.skip(',') || scanner.skip(';')) {
            continue;
        }
        if (depth > 0 && scanner.skip(']')) {
            --depth;
            continue;
        }
        if (!scanner.skip('[')) {
            scanner.failExpecting("a point such as [30, 0]");
        }
        scanner.skipSpace();
        if (scanner.peek() == '[' || scanner.peek() == ']') {
            if (++depth > limits::kNestingDepth) {
                scanner.fail(fmt::format("brackets are nested deeper than the limit of {} levels.",
                                         limits::kNestingDepth));
            }
            continue;
        }
        const std::string_view inside = text::trim(scanner.takeUntilAny("[]"));
        if (!scanner.skip(']')) {
            scanner.failExpecting(fmt::format("a ] to close {}", text::quote(inside)));
        }
        const Cells cells = readCells(scanner, inside);
        requireTwoCells(scanner, inside, cells);
        onPoint(cells[0], cells[1]);
    }
    if (depth > 0) {
        scanner.failExpecting("a ] to close the list");
    }
}

bool startsLikeNumber(std::string_view cell) {
    return text::isDigit(cell.front()) || cell.front() == '#' || isNumber(cell);
}

/// A title or header has no number in it. A first point with a typing error has one, and must
/// not be skipped in silence.
bool isHeading(std::string_view row) {
    const Cells words = splitOutsideQuotes(row, " \t");
    const bool bareTypo = words.size() == 2 && isNumber(words[1]) && words[0].size() == 1;
    return !bareTypo && std::ranges::none_of(splitOutsideQuotes(row, ",;|\t"), startsLikeNumber);
}

/// Whether a header puts the height first. Throws if it announces something other than radii in mm.
bool namesHeightFirst(const text::Scanner& scanner, std::string_view row) {
    const std::string lower = text::toLower(row);
    const Cells cells = splitCells(lower);
    if (cells.size() < 2) {
        return false;
    }
    for (const std::string_view word : text::split(lower, " \t,;|\"()[]_/")) {
        if (word == "diameter" || word == "cm" || word == "inch" || word == "inches") {
            scanner.fail(fmt::format("the header says {}, but a profile holds radius and z in mm.",
                                     text::quote(word)));
        }
    }
    const bool heightFirst = cells[0].starts_with('z') || cells[0].starts_with('h');
    return heightFirst && cells[1].starts_with('r');
}

void scanColumns(text::Scanner& scanner, const PointHandler& onPoint) {
    bool started = false;
    bool heightFirst = false;
    for (; !scanner.atEnd(); scanner.skipSpace()) {
        if (!started && scanner.peek() == '[') {
            scanBrackets(scanner, onPoint);
            return;
        }
        const std::string_view row = scanner.takeLine();
        Cells cells = readCells(scanner, row);
        if (cells.empty()) {
            continue;
        }
        if (!started && isHeading(row)) {
            heightFirst = namesHeightFirst(scanner, row);
            continue;
        }
        started = true;
        // A column of notes may follow. A third number may be a decimal comma gone wrong.
        while (cells.size() > 2 && !startsLikeNumber(cells.back())) {
            cells.pop_back();
        }
        requireTwoCells(scanner, row, cells);
        onPoint(cells[heightFirst ? 1 : 0], cells[heightFirst ? 0 : 1]);
    }
}

}  // namespace

void scanPoints(text::Scanner& scanner, const PointHandler& onPoint) {
    scanner.skipSpace();
    scanColumns(scanner, onPoint);
}

}  // namespace spinneret::vase
