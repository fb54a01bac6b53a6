#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace spinneret::settings {

enum class Type { Number, Integer, NumberList, Boolean, Choice, Text };

/// What a printer has that overrules a setting, or limits it.
enum class Cap { None, BedX, BedY, BedZ, MiddleX, MiddleY, Nozzle, NozzleTemp, BedTemp };

/// One row of the table of settings.
struct Setting {
    std::string_view name;
    Type type = Type::Number;
    std::string_view unit;
    double min = 0;
    double max = 0;
    /// The default as a config would write it. "auto" leaves the value to the generator.
    std::string_view initial;
    std::string_view help;
    /// For Type::Choice: the names, separated by blanks.
    std::string_view choices = {};
    /// For a form, where the name would not read well.
    std::string_view title = {};
    /// The heading that a form puts it under.
    std::string_view group = {};
    Cap cap = Cap::None;
    /// Another name that is taken for it.
    std::string_view alias = {};
};

class Settings;

/// The settings of one generator. The name is also its section in a config file.
struct Scope {
    std::string_view name;
    std::vector<Setting> settings;
    /// Sets what follows from other settings, after each source. It gets the names in that source.
    void (*derive)(Settings&, const std::set<std::string_view>&) = nullptr;

    void add(std::string_view group, const std::vector<Setting>& rows) {
        for (const Setting& row : rows) {
            settings.push_back(row);
            settings.back().group = group;
        }
    }
};

inline constexpr std::string_view kAutomatic = "auto";

/// std::monostate stands for "auto".
using Value = std::variant<std::monostate, double, bool, std::string, std::vector<double>>;

/// A setting as some source wrote it, not yet checked against the table.
struct Entry {
    /// The section that it stood in, or empty for any scope.
    std::string scope;
    std::string name;
    std::string text;
    /// Where it came from, for messages: "vase.json line 4", "-S".
    std::string place;
};

}  // namespace spinneret::settings
