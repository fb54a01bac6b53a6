#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/machine.h"
#include "server/http/client.h"

/// The two ways of `spinneret print`. Each takes the job as the parts of an upload, and throws
/// unless the print ends as `done`.
namespace spinneret::cli {

struct PortTarget {
    std::string port;
    int baud = 115'200;
    /// Its bed counts only if `bedKnown`.
    MachineLimits machine;
    bool bedKnown = false;
};

void printOnPort(const std::vector<http::FormPart>& job, PortTarget target);

struct ServerTarget {
    std::string url;
    std::string key;
    std::string printer;
    bool noWait = false;
};

void printThroughServer(std::vector<http::FormPart> job, const ServerTarget& target);

}  // namespace spinneret::cli
