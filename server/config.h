#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace spinneret {

/// The server's config file. Only someone who can write that file can name a program to run.
struct ServerConfig {
    static constexpr const char* kUsualPath = "/etc/spinneret/spinneret.conf";
    static constexpr int kUsualReserveMiB = 256;

    /// Uploads and preparation stop when no more than this is free, so that prints can go on.
    std::uint64_t reserveBytes = 0;
    /// Post-processors, each as a program and its arguments.
    std::map<std::string, std::vector<std::string>, std::less<>> commands;
    /// Post-processing chains, as they are written.
    std::map<std::string, std::string, std::less<>> chains;

    /// Throws InputError with the line.
    static ServerConfig read(const std::filesystem::path& path);
};

}  // namespace spinneret
