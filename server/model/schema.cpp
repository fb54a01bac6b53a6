#include "server/model/schema.h"

#include <fmt/format.h>

#include <algorithm>

#include "server/model/problem.h"

namespace spinneret::schema {
namespace {

using Name = const std::string&;

/// Schemas are kept as text, and take no memory until someone asks for them.
Type literal(std::string schema) {
    return {[schema = std::move(schema)](Json&) {
        return Json::parse(schema);
    }};
}

template <typename Getter>
Type readBy(std::string schema, Getter get) {
    Type type = literal(std::move(schema));
    type.read = [get](const Params& params, Name name, const Json&) {
        return Json(std::invoke(get, params, name));
    };
    return type;
}

Json allowingNull(Json schema) {
    if (!schema.contains("type")) {
        return {{"oneOf", {schema, {{"type", "null"}}}}};
    }
    Json& types = schema["type"];
    if (types.is_string()) {
        types = Json::array({types, "null"});
        if (schema.contains("enum")) {
            schema["enum"].push_back(nullptr);
        }
    }
    return schema;
}

Json describeForm(const Form& form, std::size_t order) {
    Json described{{"order", order}, {"titles", form.titles}};
    for (const auto& [key, value] : {std::pair("section", form.section),
                                     {"unit", form.unit},
                                     {"placeholder", form.placeholder}}) {
        if (value != nullptr) {
            described[key] = value;
        }
    }
    return described;
}

Json describeObject(const Fields& fields, bool isRequest, Json& components) {
    Json schema{{"type", "object"}, {"properties", Json::object()}};
    for (const Field& field : fields) {
        Json property = field.type.describe(components);
        if (isRequest && field.type.isClearedByNull && !property.contains("oneOf")) {
            property = allowingNull(property);
        }
        if (*field.help != '\0') {
            property["description"] = field.help;
        }
        if (isRequest && field.form.label != nullptr) {
            property["title"] = field.form.label;
            property["x-form"] = describeForm(field.form, schema["properties"].size());
        }
        schema["properties"][field.name] = property;
        if (isRequest ? (field.uses & kRequired) != 0 : (field.uses & kSometimes) == 0) {
            schema["required"].push_back(field.name);
        }
    }
    return schema;
}

constexpr const char* kString = R"({"type": "string"})";
constexpr const char* kTriple =
    R"({"type": "array", "items": {"type": "number"}, "minItems": 3, "maxItems": 3})";

}  // namespace

Fields operator+(Fields first, const Fields& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

Fields noneRequired(Fields fields) {
    for (Field& field : fields) {
        field.uses &= ~kRequired;
    }
    return fields;
}

Type string() {
    return readBy(kString, &Params::text);
}

Type label() {
    return readBy(kString, &Params::label);
}

Type line() {
    return readBy(kString, [](const Params& params, Name name) { return params.textOr(name, ""); });
}

Type commaList() {
    return readBy(kString, &Params::list);
}

Type tags() {
    return clearedByNull(
        readBy(R"({"type": "array", "items": {"type": "string"}})", &Params::tags));
}

Type file() {
    return readBy(
        R"({"type": ["string", "object", "array"], "contentMediaType": "application/octet-stream"})",
        &Params::document);
}

Type choice(std::vector<std::string_view> names) {
    Type type = string();
    type.describe = [names = std::move(names)](Json&) {
        return Json{{"type", "string"}, {"enum", names}};
    };
    return type;
}

Type enumeration(std::span<const std::string_view> names) {
    Type type = choice({names.begin(), names.end()});
    type.show = [names](const Json& value) {
        return Json(names[value.get<std::size_t>()]);
    };
    type.load = [names](const Json& name) {
        const auto found = std::ranges::find(names, name.get<std::string>());
        return found == names.end() ? Json() : Json(found - names.begin());
    };
    type.read = [names, load = type.load](const Params& params, Name name, const Json&) {
        Json value = load(params.text(name));
        if (value.is_null()) {
            throw Problem(
                HttpStatus::Unprocessable,
                fmt::format("{} must be {} or {}.", name,
                            fmt::join(names.first(names.size() - 1), ", "), names.back()));
        }
        return value;
    };
    return type;
}

Type boolean() {
    return readBy(R"({"type": "boolean"})", &Params::flag);
}

Type integer() {
    return readBy(R"({"type": "integer"})", &Params::id);
}

Type integer(std::int64_t min, std::int64_t max) {
    return readBy(fmt::format(R"({{"type": "integer", "minimum": {}, "maximum": {}}})", min, max),
                  [=](const Params& params, Name name) { return params.integer(name, min, max); });
}

Type number() {
    return literal(R"({"type": "number"})");
}

Type number(double min, double max) {
    return readBy(fmt::format(R"({{"type": "number", "minimum": {}, "maximum": {}}})", min, max),
                  [=](const Params& params, Name name) { return params.number(name, min, max); });
}

Type decimal(double perUnit) {
    Type type = number();
    type.show = [perUnit](const Json& value) {
        return Json(rounded(value, perUnit));
    };
    return type;
}

Type point() {
    Type type = literal(kTriple);
    type.show = listOf(decimal()).show;
    return type;
}

Type size(double min, double max) {
    return readBy(kTriple,
                  [=](const Params& params, Name name) { return params.size(name, min, max); });
}

Type anything() {
    return literal("{}");
}

Type anyObject() {
    return readBy(R"({"type": "object", "additionalProperties": true})", &Params::document);
}

Type listOf(const Type& item) {
    Type type = readBy("", &Params::texts);
    type.describe = [describe = item.describe](Json& components) {
        return Json{{"type", "array"}, {"items", describe(components)}};
    };
    if (item.show) {
        type.show = [show = item.show](Json items) {
            std::ranges::transform(items, items.begin(), show);
            return items;
        };
    }
    return type;
}

Type tupleOf(int count) {
    return literal(fmt::format(
        R"({{"type": "array", "items": {{"type": "number"}}, "minItems": {0}, "maxItems": {0}}})",
        count));
}

Type dictionaryOf(const Type& value) {
    return {[describe = value.describe](Json& components) {
        return Json{{"type", "object"}, {"additionalProperties", describe(components)}};
    }};
}

Type object(Fields fields) {
    return {[shared = std::make_shared<Fields>(std::move(fields))](Json& components) {
        return describeObject(*shared, false, components);
    }};
}

Type requestObject(Fields fields) {
    return {[shared = std::make_shared<Fields>(std::move(fields))](Json& components) {
        return describeObject(*shared, true, components);
    }};
}

Type named(const char* name, Type type) {
    type.describe = [name, describe = std::move(type.describe)](Json& components) {
        if (!components.contains(name)) {
            components[name] = describe(components);
        }
        return Json{{"$ref", std::string("#/components/schemas/") + name}};
    };
    return type;
}

Type nullable(Type type) {
    type.describe = [describe = std::move(type.describe)](Json& components) {
        return allowingNull(describe(components));
    };
    type.read = [read = std::move(type.read)](const Params& params, Name name,
                                              const Json& current) {
        return params.document(name).empty() ? Json() : read(params, name, current);
    };
    type.show = [show = std::move(type.show)](Json value) {
        if (value.is_null() || (value.is_string() && value.get_ref<const std::string&>().empty())) {
            return Json();
        }
        return show ? show(std::move(value)) : std::move(value);
    };
    return clearedByNull(std::move(type));
}

Type clearedByNull(Type type) {
    type.isClearedByNull = true;
    return type;
}

Type withDefault(Type type, Json value) {
    const auto fallback = std::make_shared<const Json>(std::move(value));
    type.describe = [fallback, describe = std::move(type.describe)](Json& components) {
        Json schema = describe(components);
        schema["default"] = *fallback;
        return schema;
    };
    type.read = [fallback, read = std::move(type.read)](const Params& params, Name name,
                                                        const Json& current) {
        return params.has(name) ? read(params, name, current) : *fallback;
    };
    return type;
}

}  // namespace spinneret::schema
