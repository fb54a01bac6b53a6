#include "server/pipeline/pipeline.h"

#include <doctest/doctest.h>

#include <fstream>

#include "server/pipeline/job_transitions.h"
#include "server/pipeline/upload.h"

using namespace spinneret;

namespace {

struct PipelineFixture {
    /// A vase of that height, in a folder of its own.
    fs::path prepare(int height, const std::string& chain = "") {
        pipeline::Upload& upload = uploads.emplace_back(folder.path());
        upload.add("profile", "vase.data", "[20, 0]\n[20, " + std::to_string(height) + "]\n");
        const JobInputs inputs = upload.inputs("");
        last = cached.prepare({upload.folder(), inputs, {std::nullopt, chain}}, {}).analysis;
        return pipeline::gcodePath(upload.folder(), inputs);
    }

    TemporaryFolder folder{fs::temp_directory_path()};
    ServerConfig config;
    pipeline::Pipeline cached{folder.path() / "cache", folder.path(), config};
    std::list<pipeline::Upload> uploads;
    analysis::Analysis last;
};

}  // namespace

TEST_CASE_FIXTURE(PipelineFixture, "the same inputs and target share one file, and others do not") {
    const fs::path first = prepare(3);
    const double seconds = last.seconds;
    CHECK(fs::equivalent(first, prepare(3)));
    CHECK(last.seconds == seconds);
    CHECK(!fs::equivalent(first, prepare(4)));
    CHECK(!fs::equivalent(first, prepare(3, "pause z=1")));
}

TEST_CASE_FIXTURE(PipelineFixture, "a command runs for every job, and never on a shared file") {
    const fs::path mark = folder.path() / "mark";
    std::ofstream(mark) << "; one\n";
    config.commands["mark"] = {"sh", "-c", "cat " + mark.string() + " >> %i"};
    const fs::path plain = prepare(3);
    const std::uintmax_t size = fs::file_size(plain);
    CHECK(readWhole(prepare(3, "mark"), size + 100).ends_with("; one\n"));
    CHECK(fs::file_size(plain) == size);

    std::ofstream(mark) << "; two\n";
    CHECK(readWhole(prepare(3, "mark"), size + 100).ends_with("; two\n"));
}

TEST_CASE_FIXTURE(PipelineFixture, "a cached file that was cut short is made again") {
    const fs::path first = prepare(3);
    const std::uintmax_t size = fs::file_size(first);
    fs::resize_file(first, size / 2);
    CHECK(fs::file_size(prepare(3)) == size);
}

TEST_CASE_FIXTURE(PipelineFixture, "a cached file goes with the last job that holds it") {
    prepare(3);
    cached.forgetUnused();
    CHECK(!fs::is_empty(folder.path() / "cache"));
    uploads.clear();
    cached.forgetUnused();
    CHECK(fs::is_empty(folder.path() / "cache"));
}

TEST_CASE("nothing happens to a finished job, and only a queued or an interrupted one starts") {
    using pipeline::JobEvent;
    for (std::size_t index = 0; index < kJobStateNames.names.size(); ++index) {
        const auto state = static_cast<JobState>(index);
        for (int event = 0; event <= static_cast<int>(JobEvent::Fail); ++event) {
            const auto after = pipeline::stateAfter(state, static_cast<JobEvent>(event));
            CHECK(!(after && isFinished(state)));
            if (after && isRunning(*after) && !isRunning(state)) {
                CHECK((state == JobState::Queued || state == JobState::Interrupted));
            }
        }
        CHECK(pipeline::stateAfter(state, JobEvent::Cancel).has_value() == !isFinished(state));
    }
}
