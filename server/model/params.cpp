#include "server/model/params.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/model/problem.h"

namespace spinneret {
namespace {

constexpr std::size_t kLongestLabel = 255;
constexpr std::size_t kLongestList = 4096;
/// Past this a double no longer holds every integer.
constexpr std::int64_t kLargestId = 1LL << 53;

[[noreturn]] void refuse(const std::string& name, const Json& value, const std::string& expected) {
    const std::string shown = value.is_string() ? value.get<std::string>() : dumpJson(value);
    throw Problem(HttpStatus::Unprocessable,
                  fmt::format("{} must be {}, not {}.", name, expected, text::quote(shown)));
}

std::optional<double> numberWithin(const Json& value, double min, double max) {
    std::optional<double> number;
    if (value.is_number()) {
        number = value.get<double>();
    } else if (value.is_string()) {
        number = text::parseNumber(value.get_ref<const std::string&>());
    }
    return number >= min && number <= max ? number : std::nullopt;
}

}  // namespace

Params::Params() : values_(std::make_shared<Json>(Json::object())) {}

Params::Params(Json object) : values_(std::make_shared<Json>(std::move(object))) {
    if (!values_->is_object()) {
        throw Problem(HttpStatus::BadRequest, "The arguments must be a JSON object, in { and }.");
    }
}

void Params::set(const std::string& name, const std::string& value) {
    (*values_)[name] = value;
}

bool Params::has(const std::string& name) const {
    const auto found = values_->find(name);
    return found != values_->end() && !found->is_null();
}

bool Params::mentions(const std::string& name) const {
    return values_->contains(name);
}

std::string Params::text(const std::string& name) const {
    const Json& value = require(name);
    if (!value.is_string()) {
        refuse(name, value, "text");
    }
    return value;
}

std::string Params::textOr(const std::string& name, const std::string& absent) const {
    constexpr std::size_t kLongest = 2048;
    if (!has(name)) {
        return mentions(name) ? "" : absent;
    }
    std::string given = text(name);
    if (given.size() > kLongest || given != text::printable(given)) {
        throw Problem(HttpStatus::Unprocessable,
                      fmt::format("{} must be one line of at most {} bytes.", name, kLongest));
    }
    return given;
}

std::string Params::label(const std::string& name) const {
    std::string label(text::trim(text(name)));
    if (label.empty() || label.size() > kLongestLabel || text::printable(label) != label) {
        refuse(name, label, fmt::format("one line of 1 to {} characters", kLongestLabel));
    }
    return label;
}

std::string Params::document(const std::string& name) const {
    const Json& value = require(name);
    return value.is_string() ? value.get<std::string>() : dumpJson(value);
}

std::vector<std::string> Params::texts(const std::string& name) const {
    const Json& value = require(name);
    if (!value.is_array() || !std::ranges::all_of(value, &Json::is_string)) {
        refuse(name, value, "a list of texts");
    }
    return value;
}

std::string Params::list(const std::string& name) const {
    const std::string written =
        require(name).is_string() ? text(name) : fmt::format("{}", fmt::join(texts(name), ","));
    if (written.size() > kLongestList) {
        refuse(name, written, fmt::format("at most {} characters", kLongestList));
    }
    return text::printable(fmt::format("{}", fmt::join(text::split(written, ",\r\n"), ", ")));
}

bool Params::flag(const std::string& name) const {
    const std::string written = document(name);
    if (written != "true" && written != "false") {
        refuse(name, written, "true or false");
    }
    return written == "true";
}

std::set<std::string> Params::tags(const std::string& name) const {
    const std::string written = text::toLower(list(name));
    const auto tags = text::split(written, ",");
    return {tags.begin(), tags.end()};
}

Json Params::summary() const {
    constexpr std::size_t kMostMembers = 32;
    constexpr std::array kLeftOut{"pass", "token",   "key",    "secret", "url",
                                  "file", "profile", "config", "model"};
    Json summary = Json::object();
    for (const auto& member : values_->items()) {
        const std::string name = text::toLower(member.key());
        if (summary.size() < kMostMembers && std::ranges::none_of(kLeftOut, [&](const char* word) {
                return text::contains(name, word);
            })) {
            const std::string written = dumpJson(member.value());
            summary[text::shortName(member.key(), kLongestLabel)] =
                written.size() <= kLongestLabel
                    ? member.value()
                    : Json(text::shortName(written, kLongestLabel) + "...");
        }
    }
    return summary;
}

Params Params::object(const std::string& name) const {
    const Json& value = require(name);
    if (!value.is_object()) {
        refuse(name, value, "an object");
    }
    return Params(value);
}

std::vector<Params> Params::objects(const std::string& name, std::size_t most) const {
    const Json& value = require(name);
    if (!value.is_array() || value.size() > most || !std::ranges::all_of(value, &Json::is_object)) {
        refuse(name, value, fmt::format("a list of at most {} objects", most));
    }
    return {value.begin(), value.end()};
}

double Params::number(const std::string& name, double min, double max) const {
    const auto number = numberWithin(require(name), min, max);
    if (!number) {
        refuse(name, require(name), fmt::format("a number from {:g} to {:g}", min, max));
    }
    return *number;
}

std::int64_t Params::integer(const std::string& name, std::int64_t min, std::int64_t max) const {
    const auto number =
        numberWithin(require(name), static_cast<double>(min), static_cast<double>(max));
    if (!number || *number != std::floor(*number)) {
        refuse(name, require(name),
               max >= kLargestId ? fmt::format("a whole number from {} up", min)
                                 : fmt::format("a whole number from {} to {}", min, max));
    }
    return static_cast<std::int64_t>(*number);
}

std::int64_t Params::id(const std::string& name) const {
    return integer(name, 0, kLargestId);
}

Vec3 Params::size(const std::string& name, double min, double max) const {
    const Json& value = require(name);
    const auto side = [&](std::size_t axis) {
        const bool triple = value.is_array() && value.size() == 3;
        const auto length = triple ? numberWithin(value[axis], min, max) : std::nullopt;
        if (!length) {
            refuse(name, value, fmt::format("[x, y, z], each from {:g} to {:g} mm", min, max));
        }
        return *length;
    };
    return {side(0), side(1), side(2)};
}

void Params::refuseOthersThan(const std::vector<std::string>& known) const {
    for (const auto& member : values_->items()) {
        if (std::ranges::find(known, member.key()) == known.end()) {
            throw Problem(HttpStatus::Unprocessable,
                          fmt::format("There is no field {}. Choose from: {}.",
                                      text::quote(member.key()), fmt::join(known, ", ")));
        }
    }
}

void Params::hoist(const std::string& name, const std::string& member) {
    if (has(name) && values_->at(name).contains(member) && !has(member)) {
        Json value = std::move(values_->at(name).at(member));
        values_->at(name).erase(member);
        (*values_)[member] = std::move(value);
    }
}

const Json& Params::require(const std::string& name) const {
    if (!has(name)) {
        throw Problem(HttpStatus::Unprocessable, fmt::format("{} is missing.", name));
    }
    return values_->at(name);
}

}  // namespace spinneret
