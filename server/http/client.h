#pragma once

#include <string>
#include <vector>

#include "core/runtime/files.h"
#include "server/http/target.h"

namespace spinneret::http {

/// One part of a form: a file if `path` is set, and otherwise `value`.
struct FormPart {
    std::string name;
    std::string fileName;
    fs::path path;
    std::string value;
};

struct Answer {
    int status = 0;
    std::string body;
};

/// Calls another Spinneret, and blocks. Throws InputError if that cannot be reached.
class Client {
public:
    Client(const std::string& url, std::string apiKey)
        : url_(url), origin_(readOrigin(url)), apiKey_(std::move(apiKey)) {}

    Answer get(const std::string& path) const;

    /// Files are read and sent in pieces.
    Answer postForm(const std::string& path, const std::vector<FormPart>& parts) const;

private:
    std::string head(std::string_view method, const std::string& path) const;
    Answer call(const std::vector<FormPart>& pieces) const;

    std::string url_;
    Origin origin_;
    std::string apiKey_;
};

}  // namespace spinneret::http
