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
#include "core/generators/outline.h"
#include "core/settings/settings.h"
#include "core/toolpath/emitter.h"

namespace spinneret::generators {

/// The files that a job is made from, by role: "profile", "start", "end".
using Inputs = std::map<std::string, NamedBytes, std::less<>>;

toolpath::Scripts scriptsOf(const Inputs& inputs);

/// Figures for a person to read, each with its title.
using Facts = std::vector<std::pair<std::string, std::string>>;

/// A part whose geometry is sound. Once it is known to be printable, tracing it cannot fail.
class Shape {
public:
    virtual ~Shape() = default;

    /// Throws InputError, as for a part that does not fit the bed. A model need not be printable.
    virtual void requirePrintable() const = 0;

    virtual void trace(toolpath::PathSink& sink) const = 0;

    /// Says how the shape was worked out, for `-d`.
    virtual void explain(std::ostream&) const {}

    virtual Facts facts() const {
        return {};
    }

    /// The endings of the files that writeModel() can write.
    virtual std::vector<std::string_view> modelFormats() const {
        return {};
    }

    virtual void writeModel(std::string_view, ByteSink&) const {}

    /// Only a spun shape has one.
    virtual std::optional<Outline> outline() const {
        return std::nullopt;
    }
};

/// A row of the registry. The name is also the scope of its settings.
struct Generator {
    std::string_view name;
    /// The role of the file that it cannot do without. Empty if settings are all it needs.
    std::string_view mainInput;
    std::unique_ptr<Shape> (*design)(const settings::Settings&, const NamedBytes& mainInput,
                                     Warnings&);

    const settings::Scope& scope() const;

    /// The slicer has no design() and no GeneratorRun. Its inputs are too large to hold, and too
    /// unpredictable to work on beside a running print.
    bool slices() const {
        return design == nullptr;
    }
};

std::span<const Generator> all();

/// Throws InputError, listing the generators, if there is none of that name.
const Generator& findGenerator(std::string_view name);

enum class Purpose { Print, Model };

/// A job that is checked and ready to be written. Making one is quick, so bad input is refused
/// before any output exists.
class GeneratorRun {
public:
    /// Throws InputError.
    GeneratorRun(const Generator& generator, settings::Settings settings, const Inputs& inputs,
                 Warnings& warnings, Purpose purpose = Purpose::Print);

    /// Only for Purpose::Print.
    void writeGcode(ByteSink& sink) const;

    /// Throws InputError unless the shape has that format.
    void writeModel(std::string_view format, ByteSink& sink) const;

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

}  // namespace spinneret::generators
