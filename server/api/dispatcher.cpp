#include "server/api/dispatcher.h"

#include <fmt/core.h>

#include "core/runtime/log.h"
#include "core/text/strings.h"

namespace spinneret::api {
namespace {

void refuseUndeclared(const Operation& operation, const Params& params) {
    std::vector<std::string> names;
    if (text::contains(operation.path, "{id}")) {
        names.emplace_back("id");
    }
    std::ranges::transform(operation.fields, std::back_inserter(names), &schema::Field::name);
    params.refuseOthersThan(names);
}

Json describeArguments(const Call& call) {
    Json arguments = call.params.summary();
    if (call.upload && !call.upload->nameOf(pipeline::kReadyRole).empty()) {
        arguments["upload"] = call.upload->nameOf(pipeline::kReadyRole);
    }
    return arguments;
}

}  // namespace

void Dispatcher::authorize(Call& call, std::optional<Role> role) {
    if (!role) {
        return;
    }
    call.caller = accounts_.identify(call.credentials);
    if (!call.caller) {
        throw Problem(HttpStatus::Unauthorized,
                      call.credentials.apiKey.empty()
                          ? "Sign in, or send an API key in the X-Api-Key header."
                          : "This API key is not valid. Make one with `spinneret key add`.");
    }
    if (call.caller->role < *role) {
        throw Problem(
            HttpStatus::Forbidden,
            fmt::format("This needs the role {}, and {} has the role {}.", kRoleNames(*role),
                        call.caller->name, kRoleNames(call.caller->role)));
    }
}

Task<Result> Dispatcher::run(const Operation& operation, Call call) {
    if (operation.refusesOtherFields) {
        refuseUndeclared(operation, call.params);
    }
    return runAs(operation, std::move(call), operation.handler);
}

Task<Result> Dispatcher::runAs(const Operation& operation, Call call,
                               std::function<Task<Result>(Call&)> handler) {
    call.fields = &operation.fields;
    call.uploads = &uploads_;
    const Identity caller = call.caller.value_or(Identity{});
    const Json arguments = operation.isAudited ? describeArguments(call) : Json();
    Result result = co_await handler(call);
    if (operation.isAudited) {
        audit({0, 0, caller.name, caller.isKey, call.address, std::string(operation.name)},
              arguments, result);
    }
    co_return result;
}

void Dispatcher::audit(accounts::AuditEntry entry, Json details, const Result& result) {
    try {
        if (const Json made =
                result.status == HttpStatus::Created ? parseJson(result.body) : Json();
            made.contains("id")) {
            details["created"] = {{"id", made.at("id")}, {"name", made.value("name", "")}};
            // Someone who signs in is known only by the result.
            entry.actor = entry.actor.empty() ? made.value("name", "") : entry.actor;
        }
        entry.details = dumpJson(details);
        audit_.add(entry);
    } catch (const std::exception& error) {
        // What has been done must not be reported as refused.
        log::error(fmt::format("The audit log cannot be written: {}", error.what()));
    }
}

}  // namespace spinneret::api
