#include "server/cli/arguments.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include "core/text/numbers.h"

namespace spinneret::cli {
namespace {

CLI::Validator within(double min, double max) {
    const std::string range = text::formatDecimal(min) + " to " + text::formatDecimal(max);
    const auto check = [min, max, range](const std::string& written) {
        const auto number = text::parseNumber(written);
        return number >= min && number <= max ? "" : "must be from " + range + ", not " + written;
    };
    return {check, range};
}

}  // namespace

Arguments::Arguments(const std::string& command, const std::string& summary,
                     std::vector<std::string> words)
    : app_(std::make_unique<CLI::App>(summary, command)), words_(std::move(words)) {
    app_->option_defaults()->take_last();
}

Arguments::~Arguments() = default;

void Arguments::flag(const std::string& names, bool& value, const std::string& help) {
    app_->add_flag(names, value, help);
}

void Arguments::option(const std::string& names, std::string& value, const std::string& help) {
    app_->add_option(names, value, help)->capture_default_str();
}

void Arguments::required(const std::string& names, std::string& value, const std::string& help) {
    app_->add_option(names, value, help)->required();
}

void Arguments::several(const std::string& name, std::vector<std::string>& values,
                        const std::string& help) {
    app_->add_option(name, values, help)->required()->take_all();
}

void Arguments::any(const std::string& name, std::vector<std::string>& values,
                    const std::string& help) {
    app_->add_option(name, values, help)->take_all();
}

void Arguments::shorthand(const std::string& names, const std::string& value,
                          std::vector<std::string>& values, const std::string& help) {
    const auto keep = [&values, value] {
        values.push_back(value);
    };
    app_->add_flag_callback(names, keep, help)->trigger_on_parse();
}

void Arguments::repeated(const std::string& names, std::vector<std::string>& values,
                         const std::string& help) {
    // Each as it is: CLI11 would split a value such as `fanStarts=[1,2]` for a vector.
    const auto keep = [&values](const std::string& value) {
        values.push_back(value);
    };
    app_->add_option_function<std::string>(names, keep, help)->trigger_on_parse();
}

void Arguments::number(const std::string& names, double& value, double min, double max,
                       const std::string& help) {
    app_->add_option(names, value, help)->capture_default_str()->check(within(min, max));
}

void Arguments::integer(const std::string& names, int& value, int min, int max,
                        const std::string& help) {
    app_->add_option(names, value, help)->capture_default_str()->check(within(min, max));
}

void Arguments::treatUnknownAsSettings() {
    unknownAreSettings_ = true;
}

void Arguments::takeBare(const std::string& name) {
    std::ranges::replace(words_, name, name + "=true");
}

void Arguments::parse() {
    std::vector<std::string> words;
    for (const std::string& word : words_) {
        const std::size_t equals = word.find('=');
        const bool setting = unknownAreSettings_ && word.starts_with("--") &&
                             equals != std::string::npos &&
                             app_->get_option_no_throw(word.substr(0, equals)) == nullptr;
        if (setting) {
            words.emplace_back("-S");
        }
        words.push_back(setting ? word.substr(2) : word);
    }
    std::ranges::reverse(words);
    try {
        app_->parse(words);
    } catch (const CLI::CallForHelp&) {
        throw HelpRequested(app_->help());
    } catch (const CLI::ParseError& error) {
        throw UsageError(error.what());
    }
}

}  // namespace spinneret::cli
