#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/geometry/vec3.h"
#include "server/model/json.h"

namespace spinneret {

/// The arguments of one call, wherever they came from: path, query, body, form or JSON-RPC.
/// A getter throws a Problem that names the field if it is missing or of the wrong kind.
/// Null counts as missing, and a number may come as text, as it does in a path or a form.
class Params {
public:
    Params();
    /// Throws unless `object` is a JSON object.
    explicit Params(Json object);

    void set(const std::string& name, const std::string& value);

    bool has(const std::string& name) const;

    /// Whether it is there, even as null or empty text, by which a setting is cleared.
    bool mentions(const std::string& name) const;

    std::string text(const std::string& name) const;

    /// Short text for a setting: `absent` if it is not mentioned, and empty if it is null.
    std::string textOr(const std::string& name, const std::string& absent) const;

    /// Text for people to read: one line, not empty, and not too long.
    std::string label(const std::string& name) const;

    /// Text as it is, and anything else as JSON: a file's content, either way.
    std::string document(const std::string& name) const;

    std::vector<std::string> texts(const std::string& name) const;

    /// A short list as one text with commas, whether it came so or as a list of texts.
    std::string list(const std::string& name) const;

    /// The items of such a list, in lower case.
    std::set<std::string> tags(const std::string& name) const;

    bool flag(const std::string& name) const;
    Params object(const std::string& name) const;
    std::vector<Params> objects(const std::string& name, std::size_t most) const;
    double number(const std::string& name, double min, double max) const;
    std::int64_t integer(const std::string& name, std::int64_t min, std::int64_t max) const;
    std::int64_t id(const std::string& name = "id") const;
    Vec3 size(const std::string& name, double min, double max) const;

    /// For a call in which a misspelt field would change what a machine does.
    void refuseOthersThan(const std::vector<std::string>& known) const;

    /// Removes `member` from the object `name`, and makes it a parameter of its own.
    void hoist(const std::string& name, const std::string& member);

    /// As JSON, without secrets and with long values cut short.
    Json summary() const;

private:
    const Json& require(const std::string& name) const;

    std::shared_ptr<Json> values_;
};

}  // namespace spinneret
