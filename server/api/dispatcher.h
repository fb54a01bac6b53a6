#pragma once

#include "server/features/accounts/accounts.h"
#include "server/features/accounts/audit_log.h"
#include "server/routing/routes.h"

namespace spinneret::api {

/// What every call goes through, whether it comes by HTTP, the WebSocket or OctoPrint's API.
class Dispatcher {
public:
    Dispatcher(const Routes& routes, accounts::Accounts& accounts, accounts::AuditLog& audit,
               const pipeline::UploadArea& uploads)
        : routes_(routes), accounts_(accounts), audit_(audit), uploads_(uploads) {}

    const Routes& routes() const {
        return routes_;
    }

    const pipeline::UploadArea& uploads() const {
        return uploads_;
    }

    bool isSignedIn(const Credentials& credentials) {
        return accounts_.identify(credentials).has_value();
    }

    /// Finds out who the caller is. Throws Problem unless they have at least `role`.
    void authorize(Call& call, std::optional<Role> role);

    /// Has an authorized call handled, and enters it in the audit log if it changes anything and
    /// succeeds.
    Task<Result> run(const Operation& operation, Call call);
    /// The same under the operation's name, with another handler and its own arguments.
    Task<Result> runAs(const Operation& operation, Call call,
                       std::function<Task<Result>(Call&)> handler);

private:
    void audit(accounts::AuditEntry entry, Json details, const Result& result);

    const Routes& routes_;
    accounts::Accounts& accounts_;
    accounts::AuditLog& audit_;
    const pipeline::UploadArea& uploads_;
};

}  // namespace spinneret::api
