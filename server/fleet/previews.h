#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stop_token>

#include "core/generator/generator.h"
#include "server/fleet/preparation.h"
#include "server/fleet/upload.h"
#include "server/support/workers.h"

namespace spinneret::fleet {

/// Shows what a generator would make of its inputs, and queues nothing. Use it on the main loop.
class Previews {
public:
    struct Request {
        std::shared_ptr<Upload> upload;
        store::Recipe recipe;
        /// Those of the printer that it is for.
        std::optional<MachineLimits> machine;
        motion::Limits limits;
    };

    struct Summary {
        double seconds = 0;
        double filamentMm = 0;
        /// Of PLA.
        double grams = 0;
        Warnings warnings;
        settings::Settings settings;
        std::optional<generator::Outline> outline;
        generator::Facts facts;
        std::vector<std::string_view> modelFormats;
    };

    enum class Form { Gcode, Toolpath, Picture };
    using File = std::shared_ptr<FileSource>;

    Previews(serial::EventLoop& loop, const ServerConfig& config);
    Previews(const Previews&) = delete;
    Previews& operator=(const Previews&) = delete;
    ~Previews();

    /// Quick enough to follow a drag. With `exact`, it takes longer and has the time of the job.
    void summarize(const Request& request, bool exact, std::function<void(Outcome<Summary>)> then);

    void write(const Request& request, Form form, std::function<void(Outcome<File>)> then);

    void writeModel(const Request& request, const std::string& format,
                    std::function<void(Outcome<File>)> then);

private:
    const ServerConfig& config_;
    std::stop_source stop_;
    /// Two, so that a drag never waits for a file.
    Workers quickWorker_;
    Workers slowWorker_;
};

}  // namespace spinneret::fleet
