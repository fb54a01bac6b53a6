#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/analysis/checks.h"
#include "serial/link/values.h"
#include "server/http/transfers.h"

/// The two ways of `spinneret print`. Each takes the job as an upload would hold it, and throws
/// unless the print ends as `done`.
namespace spinneret::cli {

struct JobForm {
    std::vector<http::FormPart> files;
    std::optional<std::uint64_t> plate;
    std::string postProcess;
};

struct PortTarget {
    std::string port;
    int baud = 115'200;
    analysis::Setup setup;
    /// Print in spite of the errors that can be overridden.
    bool force = false;
    std::optional<serial::Dialect> dialect;
};

void printOnPort(const JobForm& job, const PortTarget& target);

struct ServerTarget {
    std::string url;
    std::string key;
    std::string printer;
    bool noWait = false;
};

void printThroughServer(const JobForm& form, const ServerTarget& target);

}  // namespace spinneret::cli
