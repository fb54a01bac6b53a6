#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/runtime/event_loop.h"
#include "core/runtime/task.h"

namespace spinneret::http {

/// One part of a form: a file if `path` is set, and otherwise `value`.
struct FormPart {
    std::string name;
    std::string fileName;
    std::filesystem::path path;
    std::string value;
};

/// A request to another server. Redirects are not followed.
struct Outgoing {
    std::string url;
    /// With one it is a POST.
    std::optional<std::string> body;
    /// As "Name: value".
    std::vector<std::string> headers;
    /// For all of it. Without one it ends only when the server falls silent.
    std::optional<std::chrono::seconds> timeLimit;
    /// With any, it is a multipart POST.
    std::vector<FormPart> form;
    /// For another Spinneret: no proxy is used, it may be silent for long, and the body of a
    /// refusal is read too.
    bool isToSpinneret = false;
};

struct Ending {
    /// 0 if no answer came.
    long status = 0;
    /// Empty if it ended whole with a status of 2xx. It never holds the URL, which may be secret.
    std::string failure;
};

/// Calls other servers through libcurl, all on one thread that starts with the first call. Use it
/// only on the main loop.
class Transfers {
public:
    /// A transfer is given up, without a word, when the last copy of its handle goes.
    using Handle = std::shared_ptr<void>;
    /// Gets the body of a 2xx answer on the transfers' thread. It may throw to fail the transfer.
    using Reader = std::function<void(std::string_view)>;

    explicit Transfers(EventLoop& loop);
    Transfers(const Transfers&) = delete;
    Transfers& operator=(const Transfers&) = delete;
    ~Transfers();

    /// `then` follows on the loop, also if libcurl is missing.
    [[nodiscard]] Handle start(Outgoing request, Reader reader,
                               std::function<void(const Ending&)> then);

    /// The same for one that is never given up.
    Task<Ending> call(Outgoing request, Reader reader = {});

private:
    class Engine;

    EventLoop& loop_;
    std::list<Handle> calls_;
    std::unique_ptr<Engine> engine_;
};

}  // namespace spinneret::http
