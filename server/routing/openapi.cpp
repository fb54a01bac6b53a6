#include "server/routing/openapi.h"

#include "core/text/strings.h"

namespace spinneret {
namespace {

/// All that does not follow from the routes.
constexpr const char* kFrame = R"json({
  "openapi": "3.1.0",
  "info": {
    "title": "Spinneret",
    "version": "1",
    "description": "x-role is the least role that an operation needs.",
    "license": {"name": "MIT", "identifier": "MIT"}
  },
  "servers": [{"url": "/api/v1"}],
  "security": [{"apiKey": []}, {"bearer": []}, {"session": []}],
  "paths": {"/ws": {"get": {
    "summary": "A WebSocket with JSON-RPC 2.0. Each operationId is a method, whose params are its id, query and body in one object",
    "description": "Pushed notifications: job.changed (a Job), job.removed, printer.changed (a Printer), printer.removed, and printer.temperatures (a Sample with printer).",
    "x-role": "viewer",
    "responses": {
      "101": {"description": "Switching Protocols"},
      "default": {"$ref": "#/components/responses/Problem"}
    }
  }}},
  "components": {
    "securitySchemes": {
      "apiKey": {"type": "apiKey", "in": "header", "name": "X-Api-Key"},
      "bearer": {"type": "http", "scheme": "bearer"},
      "session": {"type": "apiKey", "in": "cookie", "name": "spinneret_session"}
    },
    "parameters": {"id": {"name": "id", "in": "path", "required": true, "schema": {"type": "integer"}}},
    "responses": {"Problem": {
      "description": "An RFC 9457 problem document",
      "content": {"application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}}}
    }}
  }
})json";

schema::Type problemType() {
    using namespace schema;
    return named("Problem",
                 object({{"type", string()},
                         {"title", string()},
                         {"status", integer()},
                         {"detail", string(), "The cause, in words that a person can act on"}}));
}

Json describeQuery(const schema::Fields& fields, Json& schemas) {
    Json query = Json::array();
    for (const schema::Field& field : fields) {
        query.push_back({{"name", field.name},
                         {"in", "query"},
                         {"description", field.help},
                         {"required", (field.uses & schema::kRequired) != 0},
                         {"schema", field.type.describe(schemas)}});
    }
    return query;
}

Json describeBody(const Operation& operation, Json& schemas) {
    const auto describeAs = [&](const char* name) {
        const schema::Type type = schema::requestObject(operation.fields);
        return (name == nullptr ? type : schema::named(name, type)).describe(schemas);
    };
    Json body;
    body["content"]["application/json"]["schema"] = describeAs(operation.bodyName);
    if (operation.takesFiles) {
        body["content"]["multipart/form-data"]["schema"] =
            describeAs(operation.formName != nullptr ? operation.formName : operation.bodyName);
    }
    return body;
}

Json describeAnswer(const Operation& operation, Json& schemas) {
    Json answer{{"description", reasonPhrase(operation.status)}};
    for (std::string_view type : operation.mediaTypes) {
        answer["content"][std::string(text::takeUntil(type, ';'))] = Json::object();
    }
    if (operation.mediaTypes.empty()) {
        answer["content"]["application/json"]["schema"] = operation.answer.describe(schemas);
    }
    return answer;
}

Json describeOperation(const Operation& operation, Json& schemas) {
    Json described{{"operationId", operation.name}, {"summary", operation.summary}};
    if (operation.role) {
        described["x-role"] = kRoleNames(*operation.role);
    } else {
        described["security"] = Json::array();
    }
    if (!operation.fields.empty() && operation.method == "GET") {
        described["parameters"] = describeQuery(operation.fields, schemas);
    } else if (!operation.fields.empty()) {
        described["requestBody"] = describeBody(operation, schemas);
    }
    described["responses"][std::to_string(static_cast<int>(operation.status))] =
        describeAnswer(operation, schemas);
    described["responses"]["default"]["$ref"] = "#/components/responses/Problem";
    return described;
}

}  // namespace

Json describeRoutes(const Routes& routes) {
    Json document = Json::parse(kFrame);
    Json schemas = Json::object();
    problemType().describe(schemas);
    for (const Operation& operation : routes.all()) {
        Json& path = document["paths"][std::string(operation.path)];
        if (text::contains(operation.path, "{id}")) {
            path["parameters"][0]["$ref"] = "#/components/parameters/id";
        }
        path[text::toLower(operation.method)] = describeOperation(operation, schemas);
    }
    document["components"]["schemas"] = std::move(schemas);
    return document;
}

}  // namespace spinneret
