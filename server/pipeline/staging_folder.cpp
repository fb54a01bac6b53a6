#include "server/pipeline/staging_folder.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/limits.h"
#include "core/postprocess/postprocess.h"
#include "core/runtime/process.h"
#include "core/text/strings.h"

namespace spinneret::pipeline {
namespace {

using Kind = ChainStep::Kind;

constexpr std::chrono::minutes kCommandTimeLimit{30};

class LimitedFile : public AtomicFile {
public:
    LimitedFile(const fs::path& path, std::uint64_t reserveBytes, std::stop_token stop)
        : AtomicFile(path),
          folder_(path.parent_path()),
          reserveBytes_(reserveBytes),
          stop_(std::move(stop)) {}

    void write(std::string_view bytes) override {
        requireWanted(stop_);
        size_ += bytes.size();
        if (size_ > limits::kJobBytes) {
            throw LimitError(fmt::format("The G-code would be larger than the limit of {}.",
                                         text::formatBytes(limits::kJobBytes)));
        }
        requireRoom(folder_, reserveBytes_);
        AtomicFile::write(bytes);
    }

private:
    fs::path folder_;
    std::uint64_t reserveBytes_;
    std::stop_token stop_;
    std::uint64_t size_ = 0;
};

std::string fillIn(std::string_view word, const fs::path& input, const fs::path& output) {
    std::string filled;
    while (!word.empty()) {
        if (text::consume(word, "%i")) {
            filled += input.string();
        } else if (text::consume(word, "%o")) {
            filled += output.string();
        } else {
            filled += word.front();
            word.remove_prefix(word.starts_with("%%") ? 2 : 1);
        }
    }
    return filled;
}

}  // namespace

StagingFolder::StagingFolder(const fs::path& parent, fs::path start, std::uint64_t reserveBytes,
                             std::stop_token stop)
    : folder_(fs::absolute(parent)),
      start_(std::move(start)),
      draft_(start_),
      reserveBytes_(reserveBytes),
      stop_(std::move(stop)) {}

void StagingFolder::write(const std::function<void(ByteSink&)>& produce) {
    const fs::path path = freshPath();
    LimitedFile file(path, reserveBytes_, stop_);
    produce(file);
    file.commit();
    replaceDraft(path);
}

void StagingFolder::apply(const ChainStep& step, gcode::KnownRule rule, Warnings& warnings) {
    if (step.kind == Kind::Command) {
        runCommand(step);
        return;
    }
    write([&](ByteSink& sink) {
        StoppableFile source = read();
        if (step.kind == Kind::Weld) {
            postprocess::weld(source, sink, step.mm, rule);
        } else if (step.kind == Kind::Lines) {
            postprocess::flattenArcs(source, sink, rule);
        } else if (!postprocess::insertAtHeight(source, sink, step.mm,
                                                step.kind == Kind::Pause
                                                    ? postprocess::kPauseLine
                                                    : postprocess::kFilamentChangeLine,
                                                rule)) {
            warnings.push_back(fmt::format(
                "The step {} z={:g} does nothing: the print does not rise through that height.",
                kBuiltInSteps(step.kind), step.mm));
        }
    });
}

/// A command with no %o changes its input in place, as slicers' scripts do.
void StagingFolder::runCommand(const ChainStep& step) {
    // Whatever it does to its input, the upload or the cached file stays whole.
    if (draft_ == start_) {
        write([&](ByteSink& sink) {
            StoppableFile source = read();
            copyAll(source, sink);
        });
    }
    const bool inPlace = std::ranges::none_of(
        step.words, [](const auto& word) { return text::contains(word, "%o"); });
    const fs::path output = inPlace ? draft_ : freshPath();
    Program program{{}, folder_.path(), kCommandTimeLimit, limits::kJobBytes};
    for (const std::string& word : step.words) {
        program.words.push_back(fillIn(word, draft_, output));
    }
    auto failure = runProgram(program, stop_);
    if (!failure && (!fs::is_regular_file(fs::symlink_status(output)) || fs::is_empty(output))) {
        failure = "wrote no G-code.";
    }
    if (failure) {
        throw InputError(fmt::format("The post-processor {} {}", step.name, *failure));
    }
    replaceDraft(output);
}

void StagingFolder::replaceDraft(fs::path next) {
    if (draft_ != start_ && draft_ != next) {
        fs::remove(draft_);
    }
    draft_ = std::move(next);
}

fs::path StagingFolder::freshPath() {
    return folder_.path() / fmt::format("draft-{}.gcode", ++drafts_);
}

}  // namespace spinneret::pipeline
