#pragma once

#include <condition_variable>
#include <mutex>
#include <set>

#include "core/runtime/files.h"
#include "server/model/json.h"

namespace spinneret::pipeline {

/// Results by a key that names all that they depend on. Each is a folder with notes in JSON, and
/// perhaps G-code, to which jobs hold hard links. Any of it may be deleted while no server runs.
/// Any thread may use it.
class ResultCache {
public:
    explicit ResultCache(fs::path folder) : folder_(std::move(folder)) {}

    /// One result, which nobody else reads, makes or removes while this lives.
    class Entry {
    public:
        /// Waits for whoever has it now. Throws InputError if `stop` is requested meanwhile.
        Entry(ResultCache& cache, std::string key, const std::stop_token& stop);
        Entry(const Entry&) = delete;
        Entry& operator=(const Entry&) = delete;
        ~Entry();

        /// Nothing may write to it.
        fs::path gcode() const {
            return folder_ / "gcode";
        }

        /// Null if there is no such note, or it is damaged.
        Json read(const std::string& name) const;
        /// A note that cannot be written is only missed later.
        void write(const std::string& name, const Json& note) const;
        /// Forgets all that it held, and moves `file` in, durably.
        void restartWith(const fs::path& file) const;

    private:
        ResultCache& cache_;
        std::string key_;
        fs::path folder_;
    };

    /// Removes the G-code that no job holds, but for the newest `spare` files.
    void trim(std::size_t spare);

private:
    fs::path folder_;
    std::mutex mutex_;
    std::condition_variable_any released_;
    std::set<std::string> held_;
};

}  // namespace spinneret::pipeline
