#pragma once

#include <deque>

#include "server/routing/call.h"

namespace spinneret {

/// A route, which HTTP, the WebSocket and openapi.json all go by.
struct Operation {
    std::string_view method;
    /// Below /api/v1. `{id}` stands for a number.
    std::string_view path;
    /// The JSON-RPC method, and the operationId in openapi.json.
    std::string_view name;
    /// The least role that may call it. Absent if it needs no sign-in.
    std::optional<Role> role;
    const char* summary = "";

    schema::Fields fields;
    bool refusesOtherFields = false;
    bool takesFiles = false;
    /// In openapi.json, if they have a name there.
    const char* bodyName = nullptr;
    const char* formName = nullptr;

    HttpStatus status = HttpStatus::Ok;
    schema::Type answer = schema::named("Empty", schema::anyObject());
    /// If it has any, it sends a file and not `answer`.
    std::vector<const char*> mediaTypes;
    bool isAudited = method != "GET";

    /// The call outlives the task.
    std::function<Task<Result>(Call&)> handler;
};

inline constexpr std::optional<Role> kAnyone;

/// What handlers may return, as a Result. Only JSON takes the operation's `status`.
Task<Result> toResult(const Json& view, HttpStatus status);
Task<Result> toResult(Download download, HttpStatus status);
Task<Result> toResult(Result result, HttpStatus status);
Task<Result> toResult(Task<> done, HttpStatus status);
Task<Result> toResult(Task<Json> view, HttpStatus status);
Task<Result> toResult(Task<Download> download, HttpStatus status);
Task<Result> toResult(Task<Result> result, HttpStatus status);

/// Says the rest about an operation that has been added. handledBy() comes last.
class RouteBuilder {
public:
    explicit RouteBuilder(Operation& operation) : operation_(operation) {}

    /// In its query, or in its body unless it is a GET. `name` is that of the body's schema.
    RouteBuilder& takes(schema::Fields fields, const char* name = nullptr);
    /// The same, where a misspelt field must not pass unnoticed.
    RouteBuilder& takesOnly(schema::Fields fields, const char* name = nullptr);
    /// It may also come as a multipart form, and may be large.
    RouteBuilder& withFiles(const char* formName = nullptr);
    RouteBuilder& answers(schema::Type type);
    /// The same with the status 201.
    RouteBuilder& creates(schema::Type type);
    RouteBuilder& sends(std::vector<const char*> mediaTypes);
    /// It stays out of the audit log, as a GET does.
    RouteBuilder& changesNothing();

    /// `handler` gets `services`, which must outlive the routes, and then the Call. It returns
    /// nothing, Json, a Download or a Result, or a Task of one. It throws to refuse.
    template <typename Handler, typename... Services>
    void handledBy(Handler handler, Services&... services) {
        operation_.handler = [handler, status = operation_.status,
                              &services...](Call& call) -> Task<Result> {
            if constexpr (std::is_void_v<decltype(handler(services..., call))>) {
                handler(services..., call);
                return toResult(Json::object(), status);
            } else {
                return toResult(handler(services..., call), status);
            }
        };
    }

private:
    Operation& operation_;
};

/// All operations. Each feature adds its own.
class Routes {
public:
    RouteBuilder add(std::string_view method, std::string_view path, std::string_view name,
                     std::optional<Role> role, const char* summary);

    const std::deque<Operation>& all() const {
        return operations_;
    }

    /// Null if there is none.
    const Operation* find(std::string_view name) const;

private:
    std::deque<Operation> operations_;
};

}  // namespace spinneret
