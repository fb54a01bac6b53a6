#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/error.h"
#include "core/settings/setting.h"

namespace spinneret::settings {

/// The checked values of one scope, and where each came from. It starts at the defaults.
class Settings {
public:
    struct Slot {
        const Setting* setting;
        Value value;
        std::string origin;

        bool isDefault() const;
    };

    explicit Settings(const Scope& scope);

    /// Later entries win. An unknown name is a warning, and a bad value throws InputError.
    void apply(std::span<const Entry> entries, Warnings& warnings);

    // These take a name as the table spells it.
    void set(std::string_view name, Value value, std::string_view origin);
    /// The printer's value, with a warning if it replaces one that a person wrote.
    void overrule(std::string_view name, double value, Warnings& warnings);
    bool isDefault(std::string_view name) const;
    bool isAutomatic(std::string_view name) const;
    double number(std::string_view name) const;
    std::optional<double> numberUnlessAutomatic(std::string_view name) const;
    const std::vector<double>& list(std::string_view name) const;
    bool flag(std::string_view name) const;
    /// Also for Type::Text.
    const std::string& choice(std::string_view name) const;
    const std::string& origin(std::string_view name) const;

    const Scope& scope() const {
        return *scope_;
    }

    std::span<const Slot> slots() const {
        return slots_;
    }

private:
    std::size_t indexOf(std::string_view name) const;

    const Scope* scope_;
    std::vector<Slot> slots_;
};

}  // namespace spinneret::settings
