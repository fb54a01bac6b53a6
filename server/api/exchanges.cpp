#include "server/api/exchanges.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/text/strings.h"
#include "server/api/responses.h"
#include "server/http/header_values.h"
#include "server/http/multipart.h"

namespace spinneret::api {
namespace {

constexpr std::uint64_t kJsonBytes = limits::kMiB;
constexpr std::uint64_t kFieldBytes = 64 * limits::kKiB;
constexpr std::uint64_t kFormBytes = limits::kJobBytes + limits::kMiB;

void requireWithin(std::uint64_t bytes, std::uint64_t limit, std::string_view what) {
    if (bytes > limit) {
        throw Problem(HttpStatus::TooLarge, fmt::format("{} is larger than the limit of {}.", what,
                                                        text::formatBytes(limit)));
    }
}

/// Counts a body, and refuses it as soon as it is known to be too large.
class BodyLimit {
public:
    BodyLimit(const http::Request& request, std::uint64_t limit) : limit_(limit) {
        requireWithin(request.contentLength.value_or(0), limit_, "The request");
    }

    void add(std::string_view bytes) {
        received_ += bytes.size();
        requireWithin(received_, limit_, "The request");
    }

private:
    std::uint64_t limit_;
    std::uint64_t received_ = 0;
};

/// Sorts the parts of a job's form: files go to disk, and short fields become parameters.
class JobForm : public http::PartHandler {
public:
    JobForm(Call& call, const pipeline::UploadArea& uploads) : call_(call) {
        call_.upload = uploads.create();
    }

    void beginPart(const http::Part& part) override {
        part_ = part;
        field_.clear();
        // A form sends a file input that was left empty as a part with an empty name.
        storing_ = !isField() && part.fileName != "";
        if (storing_) {
            call_.upload->begin(part.name, part.fileName.value_or(""));
        }
    }

    void writePart(std::string_view bytes) override {
        if (isField()) {
            fieldBytes_ += bytes.size() + part_.name.size();
            requireWithin(fieldBytes_, kFieldBytes, "The text of the form");
            field_ += bytes;
            return;
        }
        if (!std::exchange(storing_, true)) {
            call_.upload->begin(part_.name, "");
        }
        call_.upload->write(bytes);
    }

    void endPart() override {
        if (storing_) {
            call_.upload->end();
        } else if (!field_.empty()) {
            call_.params.set(part_.name, field_);
        }
    }

private:
    bool isField() const {
        return !part_.fileName &&
               std::ranges::find(pipeline::kInputRoles, part_.name) == pipeline::kInputRoles.end();
    }

    Call& call_;
    http::Part part_;
    std::string field_;
    std::uint64_t fieldBytes_ = 0;
    bool storing_ = false;
};

class CallExchange : public http::Exchange {
public:
    CallExchange(const pipeline::UploadArea& uploads, Endpoint endpoint, Call call,
                 std::map<std::string, std::string> fromPath, const http::Request& request)
        : endpoint_(std::move(endpoint)),
          call_(std::move(call)),
          fromUrl_(std::move(fromPath)),
          limit_(request, limitFor(endpoint_.operation, request)) {
        fromUrl_.insert(request.query.begin(), request.query.end());
        if (endpoint_.operation.takesFiles && isForm(request)) {
            form_ = std::make_unique<JobForm>(call_, uploads);
            reader_ =
                std::make_unique<http::MultipartReader>(request.header("content-type"), *form_);
        }
    }

    void write(std::string_view bytes) override {
        limit_.add(bytes);
        if (reader_) {
            reader_->write(bytes);
        } else {
            json_ += bytes;
        }
    }

    void finish(http::Responder respond) override {
        if (reader_) {
            reader_->finish();
        } else if (!text::trim(json_).empty()) {
            call_.params = Params(parseJson(json_));
        }
        for (const auto& [name, value] : fromUrl_) {
            call_.params.set(name, value);
        }
        answer(endpoint_, call_, std::move(respond));
    }

private:
    static Task<> answer(Endpoint endpoint, Call& call, http::Responder respond) {
        try {
            const Task<Result> handled = endpoint.handle(std::move(call));
            const Result result = co_await handled;
            respond(toResponse(result));
        } catch (const std::exception& error) {
            respond(endpoint.refuse(Problem::from(error)));
        }
    }

    static bool isForm(const http::Request& request) {
        return http::mediaType(request.header("content-type")) == "multipart/form-data";
    }

    static std::uint64_t limitFor(const Operation& operation, const http::Request& request) {
        if (!operation.takesFiles) {
            return kJsonBytes;
        }
        return isForm(request) ? kFormBytes : limits::kProfileBytes;
    }

    Endpoint endpoint_;
    Call call_;
    std::map<std::string, std::string> fromUrl_;
    BodyLimit limit_;
    std::string json_;
    std::unique_ptr<JobForm> form_;
    std::unique_ptr<http::MultipartReader> reader_;
};

class FixedExchange : public http::Exchange {
public:
    FixedExchange(http::Response response, const http::Request& request)
        : response_(std::move(response)), limit_(request, kJsonBytes) {}

    void write(std::string_view bytes) override {
        limit_.add(bytes);
    }

    void finish(http::Responder respond) override {
        respond(std::move(response_));
    }

private:
    http::Response response_;
    BodyLimit limit_;
};

}  // namespace

std::unique_ptr<http::Exchange> makeCallExchange(const pipeline::UploadArea& uploads,
                                                 Endpoint endpoint, Call call,
                                                 std::map<std::string, std::string> fromPath,
                                                 const http::Request& request) {
    return std::make_unique<CallExchange>(uploads, std::move(endpoint), std::move(call),
                                          std::move(fromPath), request);
}

Call describeCaller(const http::Request& request) {
    Call call;
    call.address = request.address;
    call.credentials.apiKey = request.header("x-api-key");
    std::string_view authorization = request.header("authorization");
    if (call.credentials.apiKey.empty() &&
        text::toLower(text::takeUntil(authorization, ' ')) == "bearer") {
        call.credentials.apiKey = text::trim(authorization);
    }
    call.credentials.sessionToken =
        http::parameter(request.header("cookie"), kSessionCookie).value_or("");
    return call;
}

/// A browser sends our cookie from any page on the same host, whatever its port. A key it never
/// sends by itself.
void requireOwnPage(const http::Request& request, const Call& call) {
    std::string_view origin = request.header("origin");
    if (origin.empty() || !call.credentials.apiKey.empty()) {
        return;
    }
    const bool web = text::consume(origin, "http://") || text::consume(origin, "https://");
    if (!web || text::toLower(origin) != text::toLower(request.header("host"))) {
        throw Problem(HttpStatus::Forbidden,
                      "This request came from another site's page. Use an API key.");
    }
}

std::unique_ptr<http::Exchange> makeFixedExchange(http::Response response,
                                                  const http::Request& request) {
    return std::make_unique<FixedExchange>(std::move(response), request);
}

}  // namespace spinneret::api
