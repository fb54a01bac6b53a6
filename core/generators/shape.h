#pragma once

#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "core/base/bytes.h"
#include "core/generators/outline.h"
#include "core/settings/settings.h"
#include "core/toolpath/toolpath.h"

namespace spinneret::generators {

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

}  // namespace spinneret::generators
