#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>

#include "core/base/error.h"
#include "core/gcode/extruder_mode.h"
#include "core/runtime/files.h"
#include "server/model/post_process_chain.h"

namespace spinneret::pipeline {

/// A temporary folder in which G-code is made, one draft after another.
class StagingFolder {
public:
    /// The first draft is `start`, which is only read. Empty if write() is to make it.
    StagingFolder(const fs::path& parent, fs::path start, std::uint64_t reserveBytes,
                  std::stop_token stop);

    /// Makes a new draft of what `produce` writes, up to the limit on a job's size.
    void write(const std::function<void(ByteSink&)>& produce);

    /// For a program to work in. It is emptied in the end.
    const fs::path& scratch() const {
        return folder_.path();
    }

    /// Takes a file that was made there as the new draft.
    void replaceDraft(fs::path next);

    void apply(const ChainStep& step, gcode::KnownRule rule, Warnings& warnings);

    StoppableFile read() const {
        return {draft_, stop_};
    }

    const fs::path& draft() const {
        return draft_;
    }

private:
    void runCommand(const ChainStep& step);
    fs::path freshPath();

    TemporaryFolder folder_;
    fs::path start_;
    fs::path draft_;
    std::uint64_t reserveBytes_;
    std::stop_token stop_;
    unsigned drafts_ = 0;
};

}  // namespace spinneret::pipeline
