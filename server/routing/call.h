#pragma once

#include "core/runtime/task.h"
#include "server/http/messages.h"
#include "server/model/identity.h"
#include "server/model/schema.h"
#include "server/pipeline/upload.h"

/// What a handler gets, and what it gives back.
namespace spinneret {

/// One call of an operation, over HTTP or the WebSocket.
struct Call {
    Params params;
    Credentials credentials;
    std::optional<Identity> caller;
    std::string address;
    /// The files of a multipart request.
    std::shared_ptr<pipeline::Upload> upload;
    /// Both are set before a handler runs.
    const schema::Fields* fields = nullptr;
    const pipeline::UploadArea* uploads = nullptr;

    /// The one in the path.
    std::int64_t id() const {
        return params.id();
    }

    /// An argument, checked as the operation declares it. Throws Problem.
    template <typename T>
    T get(const std::string& name) const {
        return read(name).get<T>();
    }

    /// The same for one that may be missing.
    template <typename T>
    std::optional<T> find(const std::string& name) const {
        return params.has(name) ? std::optional(get<T>(name)) : std::nullopt;
    }

    /// The parts of a form, or else the members of the JSON that stand for them.
    std::shared_ptr<pipeline::Upload> takeUpload();

private:
    Json read(const std::string& name) const;
};

struct Download {
    std::shared_ptr<SeekableSource> content;
    std::uint64_t size = 0;
    /// To save it under. Empty for what a page shows or reads itself.
    std::string name;
    std::string type;
};

inline constexpr const char* kTextType = "text/plain; charset=utf-8";
inline constexpr const char* kBinaryType = "application/octet-stream";

Download downloadOf(std::shared_ptr<SeekableSource> content, std::string type,
                    std::string name = "");
Download downloadOfBytes(std::string bytes, std::string type, std::string name = "");
Download downloadOfFile(const fs::path& path, std::string type, std::string name = "");
/// A PNG or a JPEG, once it has been made.
Task<Download> downloadOfImage(Task<fs::path> path);

/// A body with no end of its own. Only HTTP can carry it.
struct Feed {
    std::string type;
    http::Feeder feeder;
};

struct Result {
    /// JSON text.
    std::string body = "{}";
    HttpStatus status = HttpStatus::Ok;
    /// Sent in the place of the body.
    std::optional<Download> download;
    /// A new session cookie. An empty one removes it.
    std::optional<std::string> session;
    std::vector<std::pair<std::string, std::string>> headers;
    std::optional<Feed> feed;
};

/// `limit`, `offset` and `before`, as every list takes them.
schema::Field limitField(const char* help = "");
schema::Field offsetField();
schema::Field beforeField();

}  // namespace spinneret
