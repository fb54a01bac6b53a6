#include <fmt/core.h>

#include <iostream>

#include "server/cli/arguments.h"
#include "server/cli/subcommands.h"
#include "server/features/accounts/account_store.h"
#include "server/features/accounts/audit_log.h"
#include "server/model/file_names.h"
#include "server/store/data_folder.h"

namespace spinneret::cli {

void runKey(Arguments& arguments) {
    std::string action;
    std::string name;
    std::string roleName = "operator";
    std::string data = store::DataFolder::defaultPath();
    arguments.required("action", action, "add");
    arguments.required("name", name, "What the key is for");
    arguments.option("--role", roleName, "viewer looks, operator prints, admin configures");
    arguments.option("--data", data, "The server's data folder");
    arguments.parse();

    const auto role = kRoleNames.find(roleName);
    if (action != "add" || cleanName(name).empty()) {
        throw UsageError("write it as: spinneret key add NAME");
    }
    if (!role) {
        throw UsageError("--role must be viewer, operator or admin");
    }
    store::DataFolder folder(data);
    const accounts::NewKey key =
        accounts::AccountStore(folder.database()).addKey(cleanName(name), *role);
    accounts::AuditLog(folder.database())
        .add({.actor = "command line",
              .action = "keys.create",
              .details = fmt::format(R"({{"id":{}}})", key.identity.id)});
    std::cout << key.secret << '\n';
}

}  // namespace spinneret::cli
