#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/base/bytes.h"
#include "core/base/error.h"
#include "core/generators/shape.h"
#include "core/settings/settings.h"
#include "core/toolpath/emitter.h"

namespace spinneret::registry {

/// The files that a job is made from, by role: "profile", "start", "end".
using Inputs = std::map<std::string, NamedBytes, std::less<>>;

toolpath::Scripts scriptsOf(const Inputs& inputs);

/// A row of the registry. The name is also the scope of its settings.
struct Generator {
    std::string_view name;
    /// The role of the file that it cannot do without. Empty if settings are all it needs.
    std::string_view mainInput;
    std::unique_ptr<generators::Shape> (*design)(const settings::Settings&,
                                                 const NamedBytes& mainInput, Warnings&);

    const settings::Scope& scope() const;

    /// The slicer has no design() and no GeneratorRun. Its inputs are too large to hold, and too
    /// unpredictable to work on beside a running print.
    bool slices() const {
        return design == nullptr;
    }
};

std::span<const Generator> generators();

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

    const generators::Shape& shape() const {
        return *shape_;
    }

    const settings::Settings& settings() const {
        return settings_;
    }

private:
    settings::Settings settings_;
    toolpath::Scripts scripts_;
    std::unique_ptr<generators::Shape> shape_;
};

}  // namespace spinneret::registry
