#pragma once

#include <string>
#include <vector>

#include "core/analysis/checks.h"
#include "core/containers/container.h"
#include "serial/link/values.h"
#include "server/cli/arguments.h"

/// The options that the commands which read ready jobs have in common.
namespace spinneret::cli {

struct JobInput {
    /// Adds `--plate` and `--dialect`.
    void declare(Arguments& arguments);

    /// "-" is standard input.
    containers::OpenedJob open(const std::string& path) const;

    /// Throws InputError if it is no job.
    analysis::Analysis analyze(const std::string& path, const motion::Limits& limits) const;

    std::optional<std::uint64_t> chosenPlate() const;

    /// Nothing for `auto`. Throws UsageError.
    std::optional<serial::Dialect> chosenDialect() const;

    gcode::KnownRule extruderRule() const;

    /// 0 is the first that there is.
    int plate = 0;
    std::string dialect = "auto";
};

/// A printer as its owner describes it on the command line.
class SetupOptions {
public:
    /// `helpPrefix` says when they count.
    void declare(Arguments& arguments, const std::string& helpPrefix);

    /// Throws UsageError.
    analysis::Setup read() const;

private:
    analysis::Setup setup_;
    std::string bed_;
    std::string nozzle_;
};

/// Throws UsageError.
double readNozzle(const std::string& written);

/// Reads an option's list of `count` numbers, each from `min` to `max`. Throws UsageError, which
/// says that the option `takes` something.
std::vector<double> readNumbers(const std::string& written, std::size_t count, double min,
                                double max, const std::string& takes);

}  // namespace spinneret::cli
