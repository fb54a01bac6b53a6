#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace spinneret::cli {

class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Its message is the help text.
class HelpRequested : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A subcommand's arguments. It keeps CLI11, which is slow to compile, in one source file.
///
/// `names` is as CLI11 takes it: "-o,--output", or a bare word for a positional argument.
/// What a variable holds beforehand is its default.
class Arguments {
public:
    Arguments(const std::string& command, const std::string& summary,
              std::vector<std::string> words);
    ~Arguments();

    void flag(const std::string& names, bool& value, const std::string& help);
    void option(const std::string& names, std::string& value, const std::string& help);
    void required(const std::string& names, std::string& value, const std::string& help);
    /// One or more positional arguments.
    void several(const std::string& name, std::vector<std::string>& values,
                 const std::string& help);
    /// Any number of them.
    void any(const std::string& name, std::vector<std::string>& values, const std::string& help);
    /// Adds `value` to `values` each time that it is given.
    void shorthand(const std::string& names, const std::string& value,
                   std::vector<std::string>& values, const std::string& help);
    void repeated(const std::string& names, std::vector<std::string>& values,
                  const std::string& help);
    void number(const std::string& names, double& value, double min, double max,
                const std::string& help);
    void integer(const std::string& names, int& value, int min, int max, const std::string& help);

    /// Reads each `--key=value` that is no option as `-S key=value`, in its place.
    void treatUnknownAsSettings();

    /// Reads a setting that is given with no value as true.
    void takeBare(const std::string& name);

    /// Throws UsageError or HelpRequested.
    void parse();

private:
    std::unique_ptr<CLI::App> app_;
    std::vector<std::string> words_;
    bool unknownAreSettings_ = false;
};

}  // namespace spinneret::cli
