#include "tests/server/fake_farm.h"

using namespace spinneret;
using serial::JobEnded;
using serial::JobOutcome;
using serial::command::StartJob;
using testing::FakeFarm;

TEST_CASE_FIXTURE(FakeFarm, "the next job waits for a clear bed, and priority goes before age") {
    auto& port = addPrinter("a");
    const JobId first = addJob();
    const JobId older = addJob();
    const JobId urgent = addJob({{"priority", 5}});
    port.report(JobEnded{first, JobOutcome::Done});
    CHECK(stateOf(first) == JobState::Done);
    CHECK(port.sent<StartJob>().size() == 1);

    call("POST", "/printers/1/bed-clear");
    CHECK(port.sent<StartJob>().back().job == urgent);
    CHECK(stateOf(older) == JobState::Queued);
}

TEST_CASE_FIXTURE(FakeFarm, "a job goes only to a printer in service that has its tags") {
    auto& plain = addPrinter("plain");
    auto& resting = addPrinter("resting", {{"tags", "enclosed"}, {"inService", false}});
    const JobId job = addJob({{"tags", "enclosed"}});
    CHECK(stateOf(job) == JobState::Queued);

    call("POST", "/printers/2/tend", {{"inService", true}});
    CHECK(resting.sent<StartJob>().size() == 1);
    CHECK(plain.sent<StartJob>().empty());
}

TEST_CASE_FIXTURE(FakeFarm, "a held job is passed over until it is released") {
    addPrinter("a");
    const JobId job = addJob({{"held", true}});
    CHECK(stateOf(job) == JobState::Queued);
    call("PATCH", "/jobs/1", {{"held", false}});
    CHECK(stateOf(job) == JobState::Printing);
}

TEST_CASE_FIXTURE(FakeFarm, "an interrupted job keeps its printer, also through a restart") {
    auto& port = addPrinter("a");
    const JobId job = addJob();
    const JobId next = addJob();
    port.report(JobEnded{job, JobOutcome::Interrupted, "The cable was pulled."});
    restart();
    portOf("a").report(serial::Status{serial::PrinterState::Idle});
    CHECK(std::holds_alternative<serial::command::HoldPart>(portOf("a").commands.front()));
    CHECK(stateOf(job) == JobState::Interrupted);
    CHECK(stateOf(next) == JobState::Queued);
}

TEST_CASE_FIXTURE(FakeFarm, "a running job is taken over before its port is opened") {
    addPrinter("a");
    addJob();
    restart();
    const std::vector<serial::Command>& commands = portOf("a").commands;
    REQUIRE(commands.size() == 2);
    CHECK(std::holds_alternative<serial::command::TakeOverJob>(commands[0]));
    CHECK(std::holds_alternative<serial::command::Connect>(commands[1]));
}
