#include "server/http/transfers.h"

#include <curl/curl.h>
#include <fmt/core.h>

#include <map>
#include <mutex>
#include <thread>

#include "core/runtime/errors.h"
#include "core/runtime/shared_library.h"
#include "server/http/header_values.h"
#include "server/model/problem.h"
#include "server/model/version.h"

namespace spinneret::http {
namespace {

constexpr long kSilenceSeconds = 10;
/// Also how long a transfer that was given up may go on.
constexpr int kPollMilliseconds = 500;

struct Curl {
    SharedLibrary library{"libcurl.so.4", "libcurl4"};
    SPINNERET_IMPORT(create, curl_easy_init);
    SPINNERET_IMPORT(set, curl_easy_setopt);
    SPINNERET_IMPORT(get, curl_easy_getinfo);
    SPINNERET_IMPORT(destroy, curl_easy_cleanup);
    SPINNERET_IMPORT(explain, curl_easy_strerror);
    SPINNERET_IMPORT(append, curl_slist_append);
    SPINNERET_IMPORT(freeList, curl_slist_free_all);
    SPINNERET_IMPORT(createForm, curl_mime_init);
    SPINNERET_IMPORT(freeForm, curl_mime_free);
    SPINNERET_IMPORT(addPart, curl_mime_addpart);
    SPINNERET_IMPORT(setPartHeaders, curl_mime_headers);
    SPINNERET_IMPORT(setPartData, curl_mime_data);
    SPINNERET_IMPORT(setPartFile, curl_mime_filedata);
    SPINNERET_IMPORT(createMulti, curl_multi_init);
    SPINNERET_IMPORT(destroyMulti, curl_multi_cleanup);
    SPINNERET_IMPORT(add, curl_multi_add_handle);
    SPINNERET_IMPORT(remove, curl_multi_remove_handle);
    SPINNERET_IMPORT(perform, curl_multi_perform);
    SPINNERET_IMPORT(poll, curl_multi_poll);
    SPINNERET_IMPORT(wake, curl_multi_wakeup);
    SPINNERET_IMPORT(nextMessage, curl_multi_info_read);
};

const Curl& curl() {
    static const Curl loaded;
    return loaded;
}

using Continuation = std::function<void(const Ending&)>;

/// One request in libcurl's terms.
class Transfer {
public:
    Transfer(Outgoing request, Transfers::Reader reader, std::weak_ptr<Continuation> then)
        : request_(std::move(request)), reader_(std::move(reader)), then_(std::move(then)) {
        for (const std::string& header : request_.headers) {
            headers_ = curl().append(headers_, header.c_str());
        }
        set(CURLOPT_URL, request_.url.c_str());
        set(CURLOPT_PROTOCOLS_STR, "http,https");
        set(CURLOPT_USERAGENT, fmt::format("Spinneret/{}", version()).c_str());
        set(CURLOPT_HTTPHEADER, headers_);
        set(CURLOPT_HTTPAUTH, CURLAUTH_BASIC | CURLAUTH_DIGEST);
        set(CURLOPT_NOSIGNAL, 1L);
        set(CURLOPT_CONNECTTIMEOUT, kSilenceSeconds);
        set(CURLOPT_LOW_SPEED_LIMIT, 1L);
        set(CURLOPT_LOW_SPEED_TIME, request_.isToSpinneret ? 0L : kSilenceSeconds);
        set(CURLOPT_TIMEOUT,
            request_.timeLimit ? static_cast<long>(request_.timeLimit->count()) : 0L);
        set(CURLOPT_WRITEFUNCTION, &Transfer::receive);
        set(CURLOPT_WRITEDATA, this);
        if (request_.body) {
            set(CURLOPT_POSTFIELDS, request_.body->c_str());
        }
        if (!request_.form.empty()) {
            setForm();
        }
        if (request_.isToSpinneret) {
            set(CURLOPT_PROXY, "");
        }
    }

    Transfer(const Transfer&) = delete;
    Transfer& operator=(const Transfer&) = delete;

    ~Transfer() {
        curl().destroy(easy_);
        curl().freeForm(form_);
        curl().freeList(headers_);
    }

    CURL* easy() const {
        return easy_;
    }

    const std::weak_ptr<Continuation>& then() const {
        return then_;
    }

    Ending ending(CURLcode result) const {
        if (status() != 0 && !isSuccess()) {
            return {status(), fmt::format("It answered {} {}.", status(),
                                          reasonPhrase(static_cast<HttpStatus>(status())))};
        }
        if (result != CURLE_OK) {
            return {status(),
                    refusal_.empty() ? curl().explain(result) + std::string(".") : refusal_};
        }
        return {status(), ""};
    }

private:
    template <typename Value>
    void set(CURLoption option, Value value) {
        curl().set(easy_, option, value);
    }

    void setForm() {
        form_ = curl().createForm(easy_);
        for (const FormPart& given : request_.form) {
            curl_mimepart* part = curl().addPart(form_);
            // libcurl's own way to write a file's name cannot tell %22 from a quote.
            const std::string fileName =
                given.fileName.empty() ? "" : "; filename*=UTF-8''" + percentEncode(given.fileName);
            const std::string disposition =
                fmt::format(R"(Content-Disposition: form-data; name="{}"{})", given.name, fileName);
            curl().setPartHeaders(part, curl().append(nullptr, disposition.c_str()), 1);
            if (given.path.empty()) {
                curl().setPartData(part, given.value.data(), given.value.size());
            } else {
                curl().setPartFile(part, given.path.c_str());
            }
        }
        set(CURLOPT_MIMEPOST, form_);
    }

    long status() const {
        long status = 0;
        curl().get(easy_, CURLINFO_RESPONSE_CODE, &status);
        return status;
    }

    bool isSuccess() const {
        return status() / 100 == 2;
    }

    static std::size_t receive(const char* bytes, std::size_t, std::size_t count, void* self) {
        auto& transfer = *static_cast<Transfer*>(self);
        try {
            if (transfer.reader_ && (transfer.isSuccess() || transfer.request_.isToSpinneret)) {
                transfer.reader_({bytes, count});
            }
            return count;
        } catch (const std::exception& error) {
            transfer.refusal_ = error.what();
            return CURL_WRITEFUNC_ERROR;
        }
    }

    Outgoing request_;
    Transfers::Reader reader_;
    std::weak_ptr<Continuation> then_;
    CURL* easy_ = curl().create();
    curl_slist* headers_ = nullptr;
    curl_mime* form_ = nullptr;
    std::string refusal_;
};

void conclude(EventLoop& loop, std::weak_ptr<Continuation> then, Ending ending) {
    loop.post([then = std::move(then), ending = std::move(ending)] {
        if (const auto wanted = then.lock()) {
            (*wanted)(ending);
        }
    });
}

}  // namespace

class Transfers::Engine {
public:
    explicit Engine(EventLoop& loop)
        : loop_(loop), thread_([this](const std::stop_token& stop) { run(stop); }) {}

    void add(std::unique_ptr<Transfer> transfer) {
        const std::scoped_lock lock(mutex_);
        arrivals_.push_back(std::move(transfer));
        curl().wake(multi_.get());
    }

private:
    void run(const std::stop_token& stop) {
        const std::stop_callback onStop(stop, [this] { curl().wake(multi_.get()); });
        while (!stop.stop_requested()) {
            admit();
            dropWhere([](const Transfer& transfer) { return transfer.then().expired(); });
            int count = 0;
            curl().perform(multi_.get(), &count);
            while (const CURLMsg* message = curl().nextMessage(multi_.get(), &count)) {
                const Transfer& ended = *running_.at(message->easy_handle);
                conclude(loop_, ended.then(), ended.ending(message->data.result));
                dropWhere([&](const Transfer& transfer) { return &transfer == &ended; });
            }
            curl().poll(multi_.get(), nullptr, 0, kPollMilliseconds, nullptr);
        }
        dropWhere([](const Transfer&) { return true; });
    }

    void admit() {
        const std::scoped_lock lock(mutex_);
        for (auto& transfer : std::exchange(arrivals_, {})) {
            CURL* easy = transfer->easy();
            curl().add(multi_.get(), easy);
            running_[easy] = std::move(transfer);
        }
    }

    void dropWhere(const std::function<bool(const Transfer&)>& isOver) {
        std::erase_if(running_, [&](const auto& entry) {
            const bool over = isOver(*entry.second);
            if (over) {
                curl().remove(multi_.get(), entry.first);
            }
            return over;
        });
    }

    EventLoop& loop_;
    std::unique_ptr<CURLM, CURLMcode (*)(CURLM*)> multi_{curl().createMulti(), curl().destroyMulti};
    std::mutex mutex_;
    std::vector<std::unique_ptr<Transfer>> arrivals_;
    std::map<CURL*, std::unique_ptr<Transfer>> running_;
    std::jthread thread_;
};

Transfers::Transfers(EventLoop& loop) : loop_(loop) {}

Transfers::~Transfers() = default;

Transfers::Handle Transfers::start(Outgoing request, Reader reader, Continuation then) {
    auto handle = std::make_shared<Continuation>(std::move(then));
    try {
        if (!engine_) {
            engine_ = std::make_unique<Engine>(loop_);
        }
        engine_->add(std::make_unique<Transfer>(std::move(request), std::move(reader), handle));
    } catch (const MissingLibraryError& missing) {
        conclude(loop_, handle, {0, missing.what()});
    }
    return handle;
}

Task<Ending> Transfers::call(Outgoing request, Reader reader) {
    const Promise<Ending> ended;
    const auto handle = calls_.emplace(calls_.end());
    *handle =
        start(std::move(request), std::move(reader), [this, handle, ended](const Ending& ending) {
            calls_.erase(handle);
            ended.resolve(ending);
        });
    return ended.task();
}

}  // namespace spinneret::http
