#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>

#include "core/registry/registry.h"
#include "core/runtime/workers.h"
#include "server/pipeline/preparation.h"
#include "server/pipeline/upload.h"

namespace spinneret::fleet {

/// Shows what a generator would make of its inputs, and queues nothing. Use it on the main loop.
class Previews {
public:
    struct Request {
        std::shared_ptr<Upload> upload;
        store::JobInputs inputs;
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
        std::optional<generators::Outline> outline;
        generators::Facts facts;
        std::vector<std::string_view> modelFormats;
    };

    enum class Form { Gcode, Toolpath, Picture };
    using File = std::shared_ptr<FileSource>;

    Previews(EventLoop& loop, const ServerConfig& config);
    Previews(const Previews&) = delete;
    Previews& operator=(const Previews&) = delete;
    ~Previews();

    /// Quick enough to follow a drag. With `exact`, it takes longer and has the time of the job.
    void summarize(const Request& request, bool exact, std::function<void(Outcome<Summary>)> then);

    void write(const Request& request, Form form, std::function<void(Outcome<File>)> then);

    void writeModel(const Request& request, const std::string& format,
                    std::function<void(Outcome<File>)> then);

    /// How far the preview that is being sliced has come, from 0 to 1.
    std::optional<double> slicing() const {
        const double done = slicing_;
        return done < 0 ? std::nullopt : std::optional(done);
    }

private:
    struct Draft;

    /// G-code that has been made.
    struct Made {
        /// Tells its inputs from any others.
        std::string key;
        analysis::Analysis analysis;
        generators::Facts facts;
        /// Keeps a link to the G-code.
        std::shared_ptr<TemporaryFolder> folder;
    };

    /// Only on the slow worker.
    Made make(const Draft& draft);
    Summary sumUp(const Draft& draft);
    Summary sumUpSliced(const Draft& draft, bool exact);

    const ServerConfig& config_;
    std::atomic<double> slicing_ = -1;
    /// The page asks for a slice's figures, and then for its toolpath.
    std::optional<Made> lastSliced_;
    std::stop_source stop_;
    /// Two, so that a drag never waits for a file.
    Workers quickWorker_;
    Workers slowWorker_;
};

}  // namespace spinneret::fleet
