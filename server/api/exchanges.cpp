#include "server/api/exchanges.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/text/strings.h"
#include "server/api/responses.h"
#include "server/http/header_values.h"
#include "server/http/multipart.h"

namespace spinneret::api {
namespace {

constexpr std::uint64_t kJsonBytes = limits::kMiB;
constexpr std::uint64_t kFieldBytes = 4 * limits::kKiB;
constexpr std::uint64_t kFormBytes = limits::kJobBytes + limits::kMiB;

void requireWithin(std::uint64_t bytes, std::uint64_t limit, std::string_view what) {
    if (bytes > limit) {
        throw Problem(Status::TooLarge, fmt::format("{} is larger than the limit of {}.", what,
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
    JobForm(Call& call, const fs::path& incoming) : call_(call) {
        call_.upload = std::make_shared<fleet::Upload>(incoming);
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
            requireWithin(field_.size() + bytes.size(), kFieldBytes, part_.name);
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
        return part_.name == "printer" || part_.name == "name" || part_.name == "generator" ||
               part_.name == "plate" || part_.name == "postProcess";
    }

    Call& call_;
    http::Part part_;
    std::string field_;
    bool storing_ = false;
};

class CallExchange : public http::Exchange {
public:
    CallExchange(Services& services, const Operation& operation, Call call, std::string id,
                 const http::Request& request)
        : services_(services),
          operation_(operation),
          call_(std::move(call)),
          fromUrl_(request.query),
          limit_(request, limitFor(operation, request)) {
        if (!id.empty()) {
            fromUrl_["id"] = std::move(id);
        }
        if (takesFiles(operation) && isForm(request)) {
            form_ = std::make_unique<JobForm>(call_, services.data.incoming());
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
        operation_.handler(services_, call_, [respond](const std::function<Result()>& produce) {
            try {
                respond(toResponse(produce()));
            } catch (const std::exception& error) {
                respond(toResponse(Problem::from(error)));
            }
        });
    }

private:
    static bool takesFiles(const Operation& operation) {
        return operation.name == "jobs.create";
    }

    static bool isForm(const http::Request& request) {
        return http::mediaType(request.header("content-type")) == "multipart/form-data";
    }

    static std::uint64_t limitFor(const Operation& operation, const http::Request& request) {
        if (!takesFiles(operation)) {
            return kJsonBytes;
        }
        return isForm(request) ? kFormBytes : limits::kProfileBytes;
    }

    Services& services_;
    const Operation& operation_;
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

std::unique_ptr<http::Exchange> makeCallExchange(Services& services, const Operation& operation,
                                                 Call call, std::string id,
                                                 const http::Request& request) {
    return std::make_unique<CallExchange>(services, operation, std::move(call), std::move(id),
                                          request);
}

std::unique_ptr<http::Exchange> makeFixedExchange(http::Response response,
                                                  const http::Request& request) {
    return std::make_unique<FixedExchange>(std::move(response), request);
}

}  // namespace spinneret::api
