#include "core/settings/value.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/error.h"
#include "core/settings/table.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::settings {
namespace {

constexpr int kShownDecimals = 6;

/// A unit that a value may carry, and what one of it is in the table's unit.
struct Conversion {
    std::string_view tableUnit;
    std::string_view suffix;
    double factor;
};

// Longer suffixes come first, because the first one that ends the text wins.
constexpr std::array kConversions{
    Conversion{"mm", "mm", 1},
    Conversion{"mm", "cm", 10},
    Conversion{"mm", "um", 0.001},
    Conversion{"mm", "µm", 0.001},
    Conversion{"mm", "in", 25.4},
    Conversion{"mm/min", "mm/min", 1},
    Conversion{"mm/min", "mm/sec", 60},
    Conversion{"mm/min", "mm/s", 60},
    Conversion{"°C", "°c", 1},
    Conversion{"°C", "c", 1},
    Conversion{"°C", "°", 1},
    Conversion{"°", "°", 1},
    Conversion{"°", "deg", 1},
    Conversion{"s", "s", 1},
    Conversion{"mm/s", "mm/min", 1.0 / 60},
    Conversion{"mm/s", "mm/sec", 1},
    Conversion{"mm/s", "mm/s", 1},
    Conversion{"%", "%", 1},
    Conversion{"mm³/s", "mm³/s", 1},
    Conversion{"mm³/s", "mm3/s", 1},
};

std::string withUnit(const Setting& setting, const std::string& amount) {
    return setting.unit.empty() ? amount : fmt::format("{} {}", amount, setting.unit);
}

/// "1,500" is one and a half in some countries and fifteen hundred in others.
bool isAmbiguous(std::string_view number) {
    const std::size_t comma = number.find(',');
    return comma != std::string_view::npos && comma > 0 && number.size() - comma == 4 &&
           !number.starts_with("0,");
}

double parseAmount(const Setting& setting, std::string_view written) {
    const std::string lower = text::toLower(text::trim(text::unquote(written)));
    std::string_view digits = lower;
    double factor = 1;
    for (const Conversion& conversion : kConversions) {
        if (conversion.tableUnit == setting.unit && digits.ends_with(conversion.suffix)) {
            digits = text::trim(digits.substr(0, digits.size() - conversion.suffix.size()));
            factor = conversion.factor;
            break;
        }
    }
    const auto number = text::parseNumber(digits);
    if (!number) {
        throw InputError(fmt::format("{} must be a number from {}, not {}.", setting.name,
                                     withUnit(setting, formatRange(setting)),
                                     text::quote(text::unquote(written))));
    }
    if (isAmbiguous(digits)) {
        throw InputError(fmt::format(
            "{} is {}, which can be read two ways. Write a decimal point, or no separator.",
            setting.name, text::quote(digits)));
    }
    const double amount = *number * factor;
    if (amount < setting.min || amount > setting.max) {
        throw InputError(fmt::format("{} is {}, which is out of range. Use {}.", setting.name,
                                     withUnit(setting, fmt::format("{:g}", amount)),
                                     withUnit(setting, formatRange(setting))));
    }
    return amount;
}

double parseWhole(const Setting& setting, std::string_view written) {
    const double amount = parseAmount(setting, written);
    if (amount != std::floor(amount)) {
        throw InputError(fmt::format("{} must be a whole number, not {:g}.", setting.name, amount));
    }
    return amount;
}

std::vector<double> parseList(const Setting& setting, std::string_view written) {
    if (written.starts_with('[') && written.ends_with(']')) {
        written = written.substr(1, written.size() - 2);
    }
    // Where semicolons separate the items, a comma is a decimal comma.
    const std::string_view separator = text::contains(written, ";") ? ";" : ",";
    std::vector<double> amounts;
    for (const std::string_view item : text::split(written, separator)) {
        const bool severalNumbers = std::ranges::none_of(item, text::isLetter);
        for (const std::string_view number : text::split(item, severalNumbers ? " \t" : "")) {
            amounts.push_back(parseAmount(setting, number));
        }
    }
    return amounts;
}

bool parseBoolean(const Setting& setting, std::string_view written) {
    const std::string word = text::toLower(written);
    if (word == "true" || word == "yes" || word == "on" || word == "1") {
        return true;
    }
    if (word == "false" || word == "no" || word == "off" || word == "0") {
        return false;
    }
    throw InputError(
        fmt::format("{} must be true or false, not {}.", setting.name, text::quote(written)));
}

std::string parseChoice(const Setting& setting, std::string_view written) {
    for (const std::string_view choice : text::split(setting.choices, " ")) {
        if (foldName(choice) == foldName(written)) {
            return std::string(choice);
        }
    }
    throw InputError(fmt::format("{} must be one of {}, not {}.", setting.name,
                                 formatRange(setting), text::quote(written)));
}

/// On one line, so that it can stand in a comment or a config.
std::string parseText(const Setting& setting, std::string_view written, bool isQuoted) {
    std::string text;
    while (!written.empty()) {
        if (isQuoted && (written.starts_with(R"(\\)") || written.starts_with(R"(\")") ||
                         written.starts_with(R"(\/)"))) {
            text += written[1];
            written.remove_prefix(2);
        } else if (text::consume(written, "\n")) {
            text += "\\n";
        } else if (text::consume(written, "\t") || (isQuoted && text::consume(written, "\\t"))) {
            text += ' ';
        } else if (!text::consume(written, "\r") && !(isQuoted && text::consume(written, "\\r"))) {
            text += written.front();
            written.remove_prefix(1);
        }
    }
    if (text::printable(text) != text) {
        throw InputError(
            fmt::format("{} must be plain text, not {}.", setting.name, text::quote(text)));
    }
    return text;
}

}  // namespace

std::string linesOf(std::string_view text) {
    std::string lines;
    while (!text.empty()) {
        const bool endsLine = text.starts_with("\\n");
        lines += endsLine ? '\n' : text.front();
        text.remove_prefix(endsLine ? 2 : 1);
    }
    return lines;
}

Value parseValue(const Setting& setting, std::string_view text) {
    const std::string_view written = text::trim(text::unquote(text::trim(text)));
    const std::string word = foldName(written);
    if (setting.initial == kAutomatic && (word == kAutomatic || word == "automatic")) {
        return std::monostate{};
    }
    switch (setting.type) {
        case Type::Number:
            return parseAmount(setting, written);
        case Type::Integer:
            return parseWhole(setting, written);
        case Type::NumberList:
            return parseList(setting, written);
        case Type::Boolean:
            return parseBoolean(setting, written);
        case Type::Choice:
            return parseChoice(setting, written);
        case Type::Text:
            return parseText(setting, written, text::trim(text).starts_with('"'));
    }
    return std::monostate{};
}

std::string formatValue(const Value& value) {
    if (const auto* number = std::get_if<double>(&value)) {
        return text::formatDecimal(*number, kShownDecimals);
    }
    if (const auto* flag = std::get_if<bool>(&value)) {
        return *flag ? "true" : "false";
    }
    if (const auto* choice = std::get_if<std::string>(&value)) {
        return *choice;
    }
    if (const auto* list = std::get_if<std::vector<double>>(&value)) {
        std::vector<std::string> items;
        items.reserve(list->size());
        for (const double item : *list) {
            items.push_back(text::formatDecimal(item, kShownDecimals));
        }
        return fmt::format("[{}]", fmt::join(items, ", "));
    }
    return std::string(kAutomatic);
}

std::string formatRange(const Setting& setting) {
    if (setting.type == Type::Boolean) {
        return "true or false";
    }
    if (setting.type == Type::Text) {
        return "text";
    }
    if (setting.type == Type::Choice) {
        return fmt::format("{}", fmt::join(text::split(setting.choices, " "), ", "));
    }
    return fmt::format("{} to {}", formatValue(setting.min), formatValue(setting.max));
}

}  // namespace spinneret::settings
