#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>

#include "core/runtime/files.h"
#include "server/model/job_record.h"

namespace spinneret::pipeline {

/// The role of ready G-code among a job's inputs, and so the name of its file.
inline constexpr const char* kReadyRole = "file";

inline constexpr std::array kInputRoles{"file",     "model", "modifier", "profile", "config",
                                        "settings", "start", "end",      "plan"};

/// A job may have several models and modifiers: "model", "model2", and so on. `index` counts from
/// 0.
std::string numberedRole(std::string_view role, std::size_t index);

/// The largest input of a role. Throws InputError if jobs have no such input.
std::uint64_t inputLimit(std::string_view role);

/// The files of a job on their way in. They vanish with this object, unless they became a job.
class Upload {
public:
    /// Writing is refused once the disk has no more than `reserveBytes` free.
    explicit Upload(const fs::path& incomingFolder, std::uint64_t reserveBytes = 0)
        : folder_(incomingFolder), reserveBytes_(reserveBytes) {}

    /// Starts a file of that kind, in its next free role. `name` is only ever shown, never used as
    /// a path.
    void begin(const std::string& kind, std::string_view name);

    /// Throws LimitError as soon as the file is too large for its role.
    void write(std::string_view bytes);

    void end();

    /// A whole file at once.
    void add(const std::string& role, std::string_view name, std::string_view content);

    /// Uses a file of this machine where it is.
    void link(const std::string& role, const fs::path& path);

    /// Takes a file that is stored already, and is never written to.
    void share(const std::string& role, const std::string& name, const fs::path& path);

    /// What the files say that the job is. `generator` may be empty. Throws InputError if they do
    /// not make one job.
    JobInputs inputs(std::string_view generator) const;

    /// As it was sent, slashes and all. Empty if no file has come for the role.
    std::string nameOf(const std::string& role) const {
        return sentNames_.contains(role) ? sentNames_.at(role) : "";
    }

    const fs::path& folder() const {
        return folder_.path();
    }

private:
    TemporaryFolder folder_;
    std::uint64_t reserveBytes_;
    std::map<std::string, std::string> names_;
    std::map<std::string, std::string> sentNames_;
    std::unique_ptr<AtomicFile> file_;
    std::string role_;
    std::uint64_t limit_ = 0;
    std::uint64_t bytes_ = 0;
};

/// Where uploads arrive.
struct UploadArea {
    fs::path folder;
    std::uint64_t reserveBytes = 0;

    std::shared_ptr<Upload> create() const {
        return std::make_shared<Upload>(folder, reserveBytes);
    }

    /// Of the disk that it is on.
    fs::space_info space() const {
        return fs::space(folder);
    }
};

}  // namespace spinneret::pipeline
