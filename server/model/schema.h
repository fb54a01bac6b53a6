#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/base/names.h"
#include "server/model/params.h"

/// The kinds of value in the API. Each knows how it is checked, shown and described, so that
/// requests, answers, stored data and openapi.json cannot disagree.
namespace spinneret::schema {

/// A plain value is what a C++ value converts to by itself: an enum is its number, for example.
struct Type {
    /// Its JSON Schema. Named types add themselves to `components`.
    std::function<Json(Json& components)> describe;
    /// The plain value of an argument, which is to replace `current`. Throws Problem.
    std::function<Json(const Params&, const std::string& name, const Json& current)> read;
    /// From plain to public and stored, and back. Both are empty where those are the same.
    std::function<Json(Json)> show;
    std::function<Json(Json)> load;
    /// Null in a request empties it, where otherwise it would count as missing.
    bool isClearedByNull = false;
};

/// What is done with a field.
enum Use : unsigned {
    kShown = 1U << 0U,
    kSettable = 1U << 1U,
    kStored = 1U << 2U,
    kSetting = kShown | kSettable | kStored,
    /// A request must give it, unless it changes something that exists.
    kRequired = 1U << 3U,
    /// An answer may lack it.
    kSometimes = 1U << 4U,
    /// A printer's setting that means nothing to a running job.
    kMidPrint = 1U << 5U,
    /// A printer's setting that changes in a day's work, and so needs no admin.
    kByOperator = 1U << 6U,
    /// A job's field that may change for as long as it waits.
    kWhileQueued = 1U << 7U,
};

/// How the page asks for a field.
struct Form {
    const char* section = nullptr;
    const char* label = nullptr;
    const char* unit = nullptr;
    const char* placeholder = nullptr;
    /// For each of its choices, or each number of a size.
    std::vector<const char*> titles;
};

struct Field {
    std::string name;
    Type type;
    const char* help = "";
    unsigned uses = 0;
    Form form;
};

using Fields = std::vector<Field>;

Fields operator+(Fields first, const Fields& second);
Fields noneRequired(Fields fields);

// Text.
Type string();
/// One line for people to read, not empty.
Type label();
/// One line, which may be empty.
Type line();
/// Items with commas between, which a request may also give as a list.
Type commaList();
/// A set of words in lower case.
Type tags();
/// A file's content: a part of a form, a text, or JSON.
Type file();
Type choice(std::vector<std::string_view> names);
/// An enum by its names.
Type enumeration(std::span<const std::string_view> names);

template <typename Enum, std::size_t Count>
Type oneOf(const EnumNames<Enum, Count>& names) {
    return enumeration(names.names);
}

// Numbers.
Type boolean();
/// From 0 up in a request.
Type integer();
Type integer(std::int64_t min, std::int64_t max);
Type number();
Type number(double min, double max);
/// Rounded when it is shown.
Type decimal(double perUnit = 1000);
/// [x, y, z] in mm.
Type point();
Type size(double min, double max);

// Structures.
Type anything();
Type anyObject();
/// A request can hold only lists of text.
Type listOf(const Type& item);
/// A list of just so many numbers.
Type tupleOf(int count);
Type dictionaryOf(const Type& value);
/// In an answer. All but the fields that are kSometimes are there.
Type object(Fields fields);
/// In a request. Only the fields that are kRequired must be there.
Type requestObject(Fields fields);

// Changes to a type.
/// It gets a name in openapi.json.
Type named(const char* name, Type type);
/// Null and empty text stand for none.
Type nullable(Type type);
Type clearedByNull(Type type);
/// What a request means if it lacks the argument.
Type withDefault(Type type, Json value);

}  // namespace spinneret::schema
