#include "server/api/page.h"

#include <map>

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/store/embedded.h"

namespace spinneret::api {
namespace {

/// Nothing from another host, nothing inline, and no way from text to markup.
constexpr const char* kPagePolicy =
    "default-src 'self'; img-src 'self' blob:; base-uri 'none'; object-src 'none'; "
    "form-action 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'";

struct PageFile {
    std::string_view type;
    std::string_view plain;
    std::string_view gzipped;
};

/// web/build.js writes the pack, and gives its format.
std::map<std::string_view, PageFile> readPagePack() {
    std::string_view pack = findEmbedded("web/page.pack").value_or("");
    const auto takeBytes = [&pack] {
        const auto size = text::parseInteger(text::takeUntil(pack, '\n')).value_or(0);
        const std::string_view bytes = pack.substr(0, static_cast<std::size_t>(size));
        pack.remove_prefix(bytes.size());
        return bytes;
    };
    std::map<std::string_view, PageFile> files;
    while (!pack.empty()) {
        const std::string_view path = takeBytes();
        files[path] = {takeBytes(), takeBytes(), takeBytes()};
    }
    return files;
}

bool acceptsGzip(const http::Request& request) {
    const std::string accepted = text::toLower(request.header("accept-encoding"));
    for (std::string_view coding : text::split(accepted, ",")) {
        if (text::trim(text::takeUntil(coding, ';')) == "gzip") {
            text::takeUntil(coding, '=');
            return text::parseNumber(text::trim(coding)) != 0;
        }
    }
    return false;
}

}  // namespace

std::optional<http::Response> findPageFile(const http::Request& request) {
    if (request.method != "GET" || (request.path != "/" && !request.path.starts_with("/assets/"))) {
        return std::nullopt;
    }
    static const auto files = readPagePack();
    const auto found = files.find(request.path);
    if (found == files.end()) {
        throw Problem(HttpStatus::NotFound,
                      "This file is of another release. Load the page again.");
    }
    const PageFile& file = found->second;
    const bool gzip = acceptsGzip(request);
    http::Response response{HttpStatus::Ok, std::string(file.type),
                            std::string(gzip ? file.gzipped : file.plain)};
    // An asset's name holds the hash of its content.
    response.headers = {
        {"Cache-Control", request.path == "/" ? "no-cache" : "public, max-age=31536000, immutable"},
        {"Content-Security-Policy", kPagePolicy},
        {"Vary", "Accept-Encoding"},
    };
    if (gzip) {
        response.headers.emplace_back("Content-Encoding", "gzip");
    }
    return response;
}

}  // namespace spinneret::api
