#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <ostream>
#include <span>
#include <string>
#include <string_view>

#include "core/base/bytes.h"
#include "core/base/error.h"
#include "core/generator/outline.h"
#include "core/settings/settings.h"
#include "core/toolpath/emitter.h"

namespace spinneret::generator {

/// The files that a job is made from, by role: "profile", "start", "end".
using Inputs = std::map<std::string, NamedBytes, std::less<>>;

/// A part that has passed every check. Tracing it cannot fail on bad input.
class Shape {
public:
    virtual ~Shape() = default;
    virtual void trace(toolpath::PathSink& sink) const = 0;

    /// Says how the shape was worked out, for `-d`.
    virtual void explain(std::ostream& out) const = 0;

    /// Only a spun shape has one.
    virtual std::optional<Outline> outline() const {
        return std::nullopt;
    }
};

/// A row of the registry. The name is also the scope of its settings.
struct Generator {
    std::string_view name;
    /// The role of the file that it cannot do without.
    std::string_view mainInput;
    std::unique_ptr<Shape> (*design)(const settings::Settings&, const NamedBytes& mainInput,
                                     Warnings&);

    const settings::Scope& scope() const;
};

std::span<const Generator> generators();

/// Throws InputError, listing the generators, if there is none of that name.
const Generator& findGenerator(std::string_view name);

/// A job that is checked and ready to be written. Making one is quick, so bad input is refused
/// before any output exists.
class Plan {
public:
    /// Throws InputError.
    Plan(const Generator& generator, settings::Settings settings, const Inputs& inputs,
         Warnings& warnings);

    void writeGcode(ByteSink& sink) const;

    const Shape& shape() const {
        return *shape_;
    }

    const settings::Settings& settings() const {
        return settings_;
    }

private:
    settings::Settings settings_;
    toolpath::Scripts scripts_;
    std::unique_ptr<Shape> shape_;
};

}  // namespace spinneret::generator
