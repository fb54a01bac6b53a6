#include <fmt/core.h>
#include <grp.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <iostream>

#include "core/base/limits.h"
#include "core/runtime/files.h"
#include "core/text/strings.h"
#include "serial/link/values.h"
#include "server/cli/arguments.h"
#include "server/cli/subcommands.h"
#include "server/model/server_config.h"
#include "server/store/backup.h"
#include "server/store/data_folder.h"

namespace spinneret::cli {
namespace {

/// Each check returns what it has found, or throws what is wrong and what to do.
class Checkup {
public:
    bool check(std::string_view what, const std::function<std::string()>& look) {
        try {
            std::cout << fmt::format("ok       {}: {}\n", text::printable(what),
                                     text::printable(look()));
            return true;
        } catch (const std::exception& error) {
            std::cout << fmt::format("PROBLEM  {}: {}\n", text::printable(what),
                                     text::printable(error.what()));
            ++problems_;
            return false;
        }
    }

    int problems() const {
        return problems_;
    }

private:
    int problems_ = 0;
};

std::string checkFolder(const fs::path& folder) {
    const fs::path database = folder / store::DataFolder::kDatabaseName;
    store::requireOwner(folder);
    store::requireOwner(database);
    if (::access(folder.c_str(), R_OK | W_OK | X_OK) != 0 ||
        ::access(database.c_str(), R_OK | W_OK) != 0) {
        throw InputError(fmt::format(
            "{}: {}. Name the server's folder with --data, and run this as the server's user.",
            database.string(), describeErrno()));
    }
    if ((fs::status(database).permissions() & fs::perms::others_read) != fs::perms::none) {
        throw InputError(
            fmt::format("anyone can read its passwords. Run: chmod 600 {}", database.string()));
    }
    return folder;
}

std::string checkDisk(const fs::path& folder) {
    const std::uint64_t free = fs::space(folder).available / limits::kMiB;
    if (free <= ServerConfig::kUsualReserveMiB) {
        throw InputError(fmt::format(
            "only {} MiB are free, so uploads are refused. Delete old jobs or files.", free));
    }
    return fmt::format("{} MiB free", free);
}

/// It is neither migrated nor written to.
std::string checkDatabase(const fs::path& folder,
                          std::vector<std::pair<std::string, std::string>>& ports) {
    std::string damage;
    std::int64_t format = 0;
    try {
        store::Database database(folder / store::DataFolder::kDatabaseName);
        damage = database.findDamage();
        database.query("PRAGMA user_version", {}, [&](store::Row& row) { format = row.integer(); });
        database.query("SELECT name, port FROM printers", {}, [&](store::Row& row) {
            std::string name = row.text();
            ports.emplace_back(std::move(name), row.text());
        });
    } catch (const std::runtime_error& error) {
        damage = error.what();
    }
    if (std::cmp_greater(format, store::DataFolder::newestFormat())) {
        throw InputError(
            fmt::format("its format {} is from a newer Spinneret. Upgrade this one.", format));
    }
    if (!damage.empty()) {
        throw InputError(
            fmt::format("it is damaged ({}). Stop the server, move the folder aside, and use "
                        "spinneret restore.",
                        damage));
    }
    return fmt::format("sound, in format {}", format);
}

std::string checkFiles(const fs::path& folder) {
    int count = 0;
    store::Database(folder / store::DataFolder::kDatabaseName)
        .query(
            "SELECT 'jobs/' || folder FROM jobs UNION SELECT 'contents/' || content FROM files "
            "WHERE content != ''",
            {}, [&](store::Row& row) {
                if (const fs::path path = folder / row.text(); ::access(path.c_str(), R_OK) != 0) {
                    throw InputError(
                        fmt::format("{}: {}. Correct its permissions, or use spinneret restore.",
                                    path.string(), describeErrno()));
                }
                ++count;
            });
    return fmt::format("all {} are there", count);
}

/// No port is opened, because that can reset a board.
std::string checkPort(const std::string& port) {
    if (serial::PortAddress::parse(port).kind != serial::PortAddress::Kind::Device) {
        return port + ", which is not a device here";
    }
    struct stat facts {};
    if (::stat(port.c_str(), &facts) != 0) {
        throw InputError(
            port +
            " is not there. Switch the printer on, check its cable, or choose its port again.");
    }
    if (::access(port.c_str(), R_OK | W_OK) != 0) {
        const group* owners = ::getgrgid(facts.st_gid);
        throw InputError(fmt::format(
            "this user may not use {}. Add the user to the group {}, and start the server again.",
            port, owners != nullptr ? owners->gr_name : "that owns it"));
    }
    return port;
}

std::string checkRivals() {
    for (const fs::directory_entry& process : fs::directory_iterator("/proc")) {
        std::string name;
        std::ifstream(process.path() / "comm") >> name;
        if (name == "brltty") {
            throw InputError(
                "brltty takes the USB adapters of many printers for braille displays. Remove it, "
                "if nobody needs it.");
        }
        if (name == "ModemManager" && !fs::exists("/usr/lib/udev/rules.d/70-spinneret.rules") &&
            !fs::exists("/etc/udev/rules.d/70-spinneret.rules")) {
            throw InputError(
                "ModemManager probes new ports, which resets printers. Copy 70-spinneret.rules to "
                "/etc/udev/rules.d.");
        }
    }
    return "none takes printers' ports";
}

}  // namespace

void runDoctor(Arguments& arguments) {
    std::string data = store::DataFolder::defaultPath();
    std::string config;
    arguments.option("--data", data, "The server's data folder");
    arguments.option("--config", config, "The server's config file");
    arguments.parse();

    Checkup checkup;
    std::vector<std::pair<std::string, std::string>> ports;
    checkup.check("Config file", [&] {
        ServerConfig::readNamedOrUsual(config);
        return "no fault";
    });
    if (checkup.check("Data folder", [&] { return checkFolder(data); })) {
        checkup.check("Disk", [&] { return checkDisk(data); });
        if (checkup.check("Database", [&] { return checkDatabase(data, ports); })) {
            checkup.check("Jobs and files", [&] { return checkFiles(data); });
        }
    }
    for (const auto& printer : ports) {
        checkup.check("Printer " + printer.first, [&] { return checkPort(printer.second); });
    }
    for (const serial::FoundPort& found : serial::discoverPorts()) {
        if (found.usb) {
            checkup.check("USB port " + found.description, [&] { return checkPort(found.port); });
        }
    }
    checkup.check("Other programs", checkRivals);
    if (checkup.problems() > 0) {
        throw InputError(fmt::format("{} of the checks found a problem.", checkup.problems()));
    }
}

}  // namespace spinneret::cli
