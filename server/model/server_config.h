#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace spinneret {

/// Another slicer that is installed.
struct ExternalSlicer {
    enum class Kind { PrusaSlicer, CuraEngine };

    std::string name;
    Kind kind = Kind::PrusaSlicer;
    /// Its program, and the arguments that it always gets.
    std::vector<std::string> words;
};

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

    /// The addresses whose X-Forwarded headers count.
    std::set<std::string> proxies;

    std::vector<ExternalSlicer> engines;
    /// The caps on the process that slices a model.
    std::uint64_t slicingBytes = halfOfMemory();
    std::chrono::seconds slicingTime = std::chrono::minutes(30);

    static std::uint64_t halfOfMemory();

    /// Throws InputError with the line.
    static ServerConfig read(const std::filesystem::path& path);

    /// With no path, the usual file if there is one.
    static ServerConfig readNamedOrUsual(const std::string& path);
};

}  // namespace spinneret
