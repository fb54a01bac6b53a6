#include "server/routing/routes.h"

namespace spinneret {

Task<Result> toResult(const Json& view, HttpStatus status) {
    return Result{dumpJson(view), status};
}

Task<Result> toResult(Download download, HttpStatus) {
    return Result{.download = std::move(download)};
}

Task<Result> toResult(Result result, HttpStatus) {
    return result;
}

Task<Result> toResult(Task<> done, HttpStatus) {
    co_await done;
    co_return Result{};
}

Task<Result> toResult(Task<Json> view, HttpStatus status) {
    const Json shown = co_await view;
    co_return Result{dumpJson(shown), status};
}

Task<Result> toResult(Task<Download> download, HttpStatus) {
    Result result;
    result.download = co_await download;
    co_return result;
}

Task<Result> toResult(Task<Result> result, HttpStatus) {
    return result;
}

RouteBuilder& RouteBuilder::takes(schema::Fields fields, const char* name) {
    operation_.fields = std::move(fields);
    operation_.bodyName = name;
    return *this;
}

RouteBuilder& RouteBuilder::takesOnly(schema::Fields fields, const char* name) {
    operation_.refusesOtherFields = true;
    return takes(std::move(fields), name);
}

RouteBuilder& RouteBuilder::withFiles(const char* formName) {
    operation_.takesFiles = true;
    operation_.formName = formName;
    return *this;
}

RouteBuilder& RouteBuilder::answers(schema::Type type) {
    operation_.answer = std::move(type);
    return *this;
}

RouteBuilder& RouteBuilder::creates(schema::Type type) {
    operation_.status = HttpStatus::Created;
    return answers(std::move(type));
}

RouteBuilder& RouteBuilder::sends(std::vector<const char*> mediaTypes) {
    operation_.mediaTypes = std::move(mediaTypes);
    return *this;
}

RouteBuilder& RouteBuilder::changesNothing() {
    operation_.isAudited = false;
    return *this;
}

RouteBuilder Routes::add(std::string_view method, std::string_view path, std::string_view name,
                         std::optional<Role> role, const char* summary) {
    if (find(name) != nullptr) {
        throw std::logic_error("Two routes are named " + std::string(name) + ".");
    }
    return RouteBuilder(operations_.emplace_back(Operation{method, path, name, role, summary}));
}

const Operation* Routes::find(std::string_view name) const {
    const auto found = std::ranges::find(operations_, name, &Operation::name);
    return found == operations_.end() ? nullptr : &*found;
}

}  // namespace spinneret
