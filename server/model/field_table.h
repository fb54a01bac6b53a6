#pragma once

#include <functional>
#include <vector>

#include "server/model/schema.h"

/// A struct's fields, one row each. Requests, answers, storage and openapi.json all go by the rows.
namespace spinneret::schema {

/// A member of a member, as in `path(&Printer::record, &PrinterRecord::id)`.
template <typename... Members>
auto path(Members... members) {
    return [=](auto& owner) -> auto& {
        return (owner.*....*members);
    };
}

/// All of a table that does not depend on the struct's type, so that it is compiled once.
class UntypedTable {
public:
    struct Row {
        Field field;
        std::function<Json(const void* owner)> get;
        /// Null empties the member.
        std::function<void(void* owner, const Json&)> set;
    };

    /// Those that have all of `uses`.
    Fields fields(unsigned uses = kShown) const;

    /// Of what view() gives.
    const Type& type() const {
        return type_;
    }

protected:
    UntypedTable(const char* name, std::vector<Row> rows);

    Json view(const void* owner) const;
    Fields requestFields(const void* defaults, unsigned uses) const;
    void apply(const Params& params, void* owner, bool isNew) const;
    Json store(const void* owner) const;
    void load(const Json& stored, void* owner) const;
    bool differOnlyIn(unsigned use, const void* one, const void* other) const;

private:
    std::vector<Row> rows_;
    Type type_;
};

/// Showing a T, for both kinds of table.
template <typename T>
class TypedTable : public UntypedTable {
public:
    Json view(const T& value) const {
        return UntypedTable::view(&value);
    }

    Json viewIfAny(const std::optional<T>& value) const {
        return value ? view(*value) : Json();
    }

    Json viewAll(const auto& values) const {
        Json list = Json::array();
        for (const T& value : values) {
            list.push_back(view(value));
        }
        return list;
    }

protected:
    TypedTable(const char* name, std::vector<Row> rows) : UntypedTable(name, std::move(rows)) {}
};

/// What the API shows of a T. A row's value comes from a member, or from any function of the T.
template <typename T>
class View : public TypedTable<T> {
public:
    struct Row : UntypedTable::Row {
        template <typename Get>
        Row(const char* name, Get getter, Type type, const char* help = "", unsigned uses = 0)
            : UntypedTable::Row{{name, std::move(type), help, uses | kShown},
                                [getter](const void* owner) {
                                    return Json(std::invoke(getter, *static_cast<const T*>(owner)));
                                }} {}
    };

    /// `name` is that of its schema, or null.
    View(const char* name, std::initializer_list<Row> rows)
        : TypedTable<T>(name, {rows.begin(), rows.end()}) {}
};

/// The members of a T that are also set by requests, or stored.
template <typename T>
class FieldTable : public TypedTable<T> {
public:
    struct Row : UntypedTable::Row {
        template <typename Member>
        Row(const char* name, Member member, Type type, const char* help = "",
            unsigned uses = kSetting, Form form = {})
            : UntypedTable::Row{{name, std::move(type), help, uses, std::move(form)},
                                [member](const void* owner) {
                                    return Json(std::invoke(member, *static_cast<const T*>(owner)));
                                },
                                [member](void* owner, const Json& value) {
                                    auto& target = std::invoke(member, *static_cast<T*>(owner));
                                    using Value = std::remove_reference_t<decltype(target)>;
                                    target = value.is_null() ? Value{} : value.get<Value>();
                                }} {}
    };

    FieldTable(const char* name, std::initializer_list<Row> rows)
        : TypedTable<T>(name, {rows.begin(), rows.end()}) {}

    /// Those that a request may set, with the defaults of a new T.
    Fields requestFields(unsigned uses = 0) const {
        const T defaults{};
        return UntypedTable::requestFields(&defaults, uses);
    }

    /// `value` with whatever the request gives in its place. Throws Problem.
    T change(T value, const Params& params) const {
        UntypedTable::apply(params, &value, false);
        return value;
    }

    /// The same for a new one, which needs all required fields.
    T create(const Params& params) const {
        T value{};
        UntypedTable::apply(params, &value, true);
        return value;
    }

    /// A field's name is a stored format, which later releases must go on reading.
    Json store(const T& value) const {
        return UntypedTable::store(&value);
    }

    /// Nothing is checked, so stored data always opens. What it lacks stays as it is.
    void load(const Json& stored, T& value) const {
        UntypedTable::load(stored, &value);
    }

    bool differOnlyIn(unsigned use, const T& one, const T& other) const {
        return UntypedTable::differOnlyIn(use, &one, &other);
    }
};

}  // namespace spinneret::schema
