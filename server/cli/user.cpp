#include <fmt/core.h>

#include <iostream>

#include "core/base/error.h"
#include "core/runtime/secrets.h"
#include "core/text/strings.h"
#include "server/cli/arguments.h"
#include "server/cli/subcommands.h"
#include "server/features/accounts/accounts.h"
#include "server/features/accounts/audit_log.h"
#include "server/model/file_names.h"
#include "server/store/data_folder.h"

namespace spinneret::cli {
namespace {

constexpr std::size_t kMadePasswordLength = 20;

std::string readPassword() {
    std::string password;
    std::getline(std::cin, password);
    return password.substr(0, password.find('\r'));
}

}  // namespace

void runUser(Arguments& arguments) {
    std::string action;
    std::string written;
    std::string roleName = "operator";
    std::string data = store::DataFolder::defaultPath();
    bool fromInput = false;
    arguments.required("action", action, "add, or password to reset one");
    arguments.required("name", written, "The user's name");
    arguments.option("--role", roleName, "With add: viewer, operator or admin");
    arguments.flag("--stdin", fromInput,
                   "Read the password from standard input, and do not make one");
    arguments.option("--data", data, "The server's data folder");
    arguments.parse();

    const std::string name = cleanName(written);
    const auto role = kRoleNames.find(roleName);
    if ((action != "add" && action != "password") || name.empty() || !role) {
        throw UsageError(
            "write it as: spinneret user add NAME --role viewer|operator|admin, or spinneret user "
            "password NAME");
    }
    const std::string password =
        fromInput ? readPassword() : secrets::randomToken().substr(0, kMadePasswordLength);
    accounts::requireSoundPassword(password);

    store::DataFolder folder(data);
    accounts::AccountStore users(folder.database());
    const auto user = users.findUser(name);
    if (action == "password" && !user) {
        throw InputError(fmt::format("There is no user {} in {}.", text::quote(name), data));
    }
    const std::string hash = secrets::hashPassword(password);
    const std::int64_t id =
        action == "add" ? accounts::addNewUser(users, name, *role, hash).id : user->identity.id;
    users.setPassword(id, hash);
    accounts::AuditLog(folder.database())
        .add({.actor = "command line",
              .action = action == "add" ? "users.create" : "users.update",
              .details = fmt::format(R"({{"id":{}}})", id)});
    std::cout << (fromInput ? "" : password + "\n");
}

}  // namespace spinneret::cli
