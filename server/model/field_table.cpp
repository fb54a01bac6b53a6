#include "server/model/field_table.h"

#include <algorithm>

namespace spinneret::schema {
namespace {

bool has(const UntypedTable::Row& row, unsigned uses) {
    return (row.field.uses & uses) == uses;
}

Json shownValue(const UntypedTable::Row& row, const void* owner) {
    return row.field.type.show ? row.field.type.show(row.get(owner)) : row.get(owner);
}

}  // namespace

UntypedTable::UntypedTable(const char* name, std::vector<Row> rows)
    : rows_(std::move(rows)),
      type_(name == nullptr ? object(fields()) : named(name, object(fields()))) {}

Fields UntypedTable::fields(unsigned uses) const {
    Fields found;
    for (const Row& row : rows_) {
        if (has(row, uses)) {
            found.push_back(row.field);
        }
    }
    return found;
}

Json UntypedTable::view(const void* owner) const {
    Json shown = Json::object();
    for (const Row& row : rows_) {
        if (has(row, kShown)) {
            shown.emplace(row.field.name, shownValue(row, owner));
        }
    }
    return shown;
}

Fields UntypedTable::requestFields(const void* defaults, unsigned uses) const {
    Fields found;
    for (const Row& row : rows_) {
        if (!has(row, uses | kSettable)) {
            continue;
        }
        Field& field = found.emplace_back(row.field);
        const Json initial = shownValue(row, defaults);
        const bool isBlank =
            initial.empty() || (initial.is_string() && initial.get<std::string>().empty());
        if (!isBlank && !has(row, kRequired)) {
            field.type = withDefault(field.type, initial);
        }
    }
    return found;
}

void UntypedTable::apply(const Params& params, void* owner, bool isNew) const {
    for (const Row& row : rows_) {
        const std::string& name = row.field.name;
        if (!has(row, kSettable)) {
            continue;
        }
        if (params.has(name) || (isNew && has(row, kRequired))) {
            row.set(owner, row.field.type.read(params, name, row.get(owner)));
        } else if (params.mentions(name) && row.field.type.isClearedByNull) {
            row.set(owner, nullptr);
        }
    }
}

Json UntypedTable::store(const void* owner) const {
    Json stored = Json::object();
    for (const Row& row : rows_) {
        if (Json value = has(row, kStored) ? shownValue(row, owner) : Json(); !value.is_null()) {
            stored[row.field.name] = std::move(value);
        }
    }
    return stored;
}

void UntypedTable::load(const Json& stored, void* owner) const {
    for (const Row& row : rows_) {
        const auto found = stored.find(row.field.name);
        if (!has(row, kStored) || found == stored.end() || found->is_null()) {
            continue;
        }
        if (const Json value = row.field.type.load ? row.field.type.load(*found) : *found;
            !value.is_null()) {
            row.set(owner, value);
        }
    }
}

bool UntypedTable::differOnlyIn(unsigned use, const void* one, const void* other) const {
    return std::ranges::all_of(
        rows_, [&](const Row& row) { return has(row, use) || row.get(one) == row.get(other); });
}

}  // namespace spinneret::schema
