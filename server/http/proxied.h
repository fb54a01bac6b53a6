#pragma once

#include <set>

#include "server/http/messages.h"

namespace spinneret::http {

/// Passes requests on as their client made them. The X-Forwarded headers count only from `proxies`.
class Proxied : public Handler {
public:
    /// Both must outlive it.
    Proxied(Handler& application, const std::set<std::string>& proxies)
        : application_(application), proxies_(proxies) {}

    std::unique_ptr<Exchange> begin(const Request& request) override {
        return application_.begin(asMade(request));
    }

    std::shared_ptr<SocketListener> openSocket(const Request& request,
                                               std::weak_ptr<Socket> socket) override {
        return application_.openSocket(asMade(request), std::move(socket));
    }

    Response refuse(const Problem& problem, std::string_view path) override {
        return application_.refuse(problem, path);
    }

private:
    Request asMade(Request request) const;

    Handler& application_;
    const std::set<std::string>& proxies_;
};

}  // namespace spinneret::http
