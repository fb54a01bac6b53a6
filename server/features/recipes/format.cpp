#include "server/features/recipes/format.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <span>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/runtime/secrets.h"
#include "core/text/base64.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"
#include "server/model/problem.h"

namespace spinneret::recipes {
namespace {

enum class Kind {
    Line,
    Lines,
    Hash,
    Base64,
    Number,
    Count,
    Settings,
    Object,
    LineList,
    ObjectList
};

struct Member {
    std::string_view name;
    Kind kind;
    bool required = false;
    /// In bytes for text, and in items for a list.
    std::size_t most = 255;
    std::span<const Member> members = {};
};

constexpr std::size_t kLongestProse = 64 * limits::kKiB;

constexpr std::array kFitMembers{Member{"product", Kind::Line, true}, Member{"model", Kind::Line},
                                 Member{"revision", Kind::Line}};
constexpr std::array kModelMembers{Member{"name", Kind::Line, true},
                                   Member{"base64", Kind::Base64, true, limits::kRecipeBytes}};
constexpr std::array kParameterMembers{
    Member{"setting", Kind::Line, true}, Member{"label", Kind::Line},
    Member{"min", Kind::Number, true}, Member{"max", Kind::Number, true},
    Member{"howToMeasure", Kind::Lines, false, kLongestProse}};
constexpr std::array kRecipeMembers{
    Member{kFormatMember, Kind::Count, true},
    Member{"id", Kind::Hash},
    Member{"parent", Kind::Hash},
    Member{"version", Kind::Count, true},
    Member{"title", Kind::Line, true},
    Member{"description", Kind::Lines, false, kLongestProse},
    Member{"instructions", Kind::Lines, false, kLongestProse},
    Member{"author", Kind::Line},
    Member{"licence", Kind::Line},
    Member{"material", Kind::Line},
    Member{"tags", Kind::LineList, false, 100},
    Member{"fits", Kind::ObjectList, false, 1000, kFitMembers},
    Member{"generator", Kind::Line, true},
    Member{"settings", Kind::Settings},
    Member{"parameters", Kind::ObjectList, false, 100, kParameterMembers},
    Member{"profile", Kind::Lines, false, limits::kRecipeBytes},
    Member{"model", Kind::Object, false, 0, kModelMembers},
    Member{"start", Kind::Lines, false, limits::kScriptBytes},
    Member{"end", Kind::Lines, false, limits::kScriptBytes},
};

/// A control character could hide a line of code from the person who is shown it.
bool isText(const Json& value, std::size_t most, std::string_view allowedControls) {
    const auto* text = value.get_ptr<const std::string*>();
    return text != nullptr && text->size() <= most && std::ranges::none_of(*text, [&](char c) {
               return static_cast<unsigned char>(c) < ' ' &&
                      allowedControls.find(c) == std::string_view::npos;
           });
}

/// What it should be, if it is not.
std::string faultOf(const Json& value, const Member& member) {
    const auto unless = [](bool sound, const std::string& wanted) {
        return sound ? "" : wanted;
    };
    const auto isList = [&](auto isItem) {
        return value.is_array() && value.size() <= member.most &&
               std::ranges::all_of(value, isItem);
    };
    switch (member.kind) {
        case Kind::Line:
            return unless(isText(value, member.most, "") &&
                              !(member.required && value.get<std::string>().empty()),
                          fmt::format("one line of 1 to {} bytes", member.most));
        case Kind::Lines:
            return unless(isText(value, member.most, "\n\t"),
                          fmt::format("text of at most {}, with no control characters",
                                      text::formatBytes(member.most)));
        case Kind::Hash:
            return unless(value.is_string() && isHash(value.get<std::string>()), "40 hex digits");
        case Kind::Base64:
            return unless(
                isText(value, member.most, "") && text::fromBase64(value.get<std::string>()),
                "base64");
        case Kind::Number:
            return unless(value.is_number(), "a number");
        case Kind::Count:
            return unless(
                value.is_number() && value >= 1 && value <= 1e9 && value == value.get<int>(),
                "a whole number from 1");
        case Kind::LineList:
            return unless(isList([](const Json& item) { return isText(item, Member{}.most, ""); }),
                          fmt::format("a list of at most {} short texts", member.most));
        case Kind::ObjectList:
            return unless(isList(&Json::is_object),
                          fmt::format("a list of at most {} objects", member.most));
        default:
            return unless(value.is_object(), "an object");
    }
}

void checkObject(const Json& object, std::span<const Member> members, const std::string& path) {
    for (const auto& given : object.items()) {
        if (std::ranges::find(members, given.key(), &Member::name) == members.end()) {
            throw InputError(
                fmt::format("it has the unknown member {}.", text::quote(path + given.key())));
        }
    }
    for (const Member& member : members) {
        const std::string name = path + std::string(member.name);
        const auto found = object.find(member.name);
        if (found == object.end()) {
            if (member.required) {
                throw InputError(fmt::format("it has no {}.", name));
            }
        } else if (const std::string fault = faultOf(*found, member); !fault.empty()) {
            throw InputError(fmt::format("its {} must be {}.", name, fault));
        } else if (!member.members.empty()) {
            for (const Json& item : found->is_array() ? *found : Json::array({*found})) {
                checkObject(item, member.members, name + ".");
            }
        }
    }
}

/// Ids are stored and shared, so what this writes must never change.
void writeCanonical(const Json& value, std::string& out) {
    if (!value.is_structured()) {
        out += value.is_number() ? fmt::format("{}", value.get<double>() + 0.0) : dumpJson(value);
        return;
    }
    out += value.is_array() ? '[' : '{';
    const char* separator = "";
    for (const auto& item : value.items()) {
        out += std::exchange(separator, ",");
        out += value.is_array() ? "" : dumpJson(item.key()) + ":";
        writeCanonical(item.value(), out);
    }
    out += value.is_array() ? ']' : '}';
}

}  // namespace

Json parseShared(const NamedBytes& file) {
    if (file.bytes.starts_with("PK\3\4")) {
        throw InputError("it is a ZIP file. Unpack it, and import the files inside.");
    }
    try {
        return parseJson(text::decode({"it", file.bytes}));
    } catch (const Problem& broken) {
        throw InputError(fmt::format("it is damaged. {}", broken.what()));
    }
}

void checkMembers(const Json& recipe) {
    checkObject(recipe, kRecipeMembers, "");
}

bool isHash(std::string_view text) {
    return text.size() == 40 &&
           text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

std::string hashOf(const Json& value) {
    std::string canonical;
    writeCanonical(value, canonical);
    StringSource source(std::move(canonical));
    return secrets::hashContent(source);
}

}  // namespace spinneret::recipes
