#pragma once

#include "server/model/post_process_chain.h"
#include "server/pipeline/job_files.h"
#include "server/pipeline/result_cache.h"
#include "server/pipeline/target.h"

namespace spinneret::pipeline {

/// What is to be prepared.
struct Order {
    /// It holds the inputs, and gets the G-code.
    fs::path folder;
    JobInputs inputs;
    Target target;
    /// For its times.
    motion::Limits limits;
    /// The hash of a ready file, if that is known.
    std::string content;
    /// Called on the thread that slices.
    slicer::Progress onSlicing;
};

struct Prepared {
    analysis::Analysis analysis;
    /// Of a model that was sliced.
    generators::Facts facts;
};

/// From a job's inputs to G-code that is ready to stream: generate or unpack, post-process,
/// analyse. What has been done once for the same inputs and target is not done again. Any thread
/// may use it.
class Pipeline {
public:
    /// Drafts are made below `scratch`, which should be on the same disk as `cache`.
    Pipeline(fs::path cache, fs::path scratch, const ServerConfig& config)
        : cache_(std::move(cache)), scratch_(std::move(scratch)), config_(config) {}

    /// It blocks. Bad input throws InputError, as does a stop soon after it is requested, and then
    /// the G-code that the folder had before still stands.
    Prepared prepare(const Order& order, const WorkContext& work);

    /// Frees the disk of all G-code that no job holds.
    void forgetUnused() {
        cache_.trim(0);
    }

private:
    using Entry = ResultCache::Entry;

    /// Each makes the entry's G-code unless it is there, and returns the note on it.
    Json generate(const Entry& entry, const Order& order, const WorkContext& work);
    Json process(const Entry& entry, const Order& order, const std::string& inputsKey,
                 const std::vector<ChainStep>& steps, const WorkContext& work);

    ResultCache cache_;
    fs::path scratch_;
    const ServerConfig& config_;
};

/// `analysis` of the prepared G-code, with its times worked out anew for `limits`.
analysis::Analysis retime(const fs::path& gcode, analysis::Analysis analysis,
                          const motion::Limits& limits, const std::stop_token& stop);

}  // namespace spinneret::pipeline
