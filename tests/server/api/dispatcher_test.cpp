#include "tests/server/fake_farm.h"

using namespace spinneret;
using testing::FakeFarm;

TEST_CASE_FIXTURE(FakeFarm, "a refused call sends the printer nothing, and is not audited") {
    auto& port = addPrinter("a");
    const std::size_t before = port.commands.size();
    CHECK(call("POST", "/printers/1/jog", {{"x", 1}, {"zz", 1}}).status ==
          HttpStatus::Unprocessable);
    CHECK(call("POST", "/printers/1/temperatures", {{"tool0", 900}}).status ==
          HttpStatus::Unprocessable);
    CHECK(call("GET", "/audit").body.size() == 1);
    key = keyFor(Role::Viewer);
    CHECK(call("POST", "/printers/1/jog", {{"x", 1}}).status == HttpStatus::Forbidden);
    CHECK(port.commands.size() == before);
}

TEST_CASE_FIXTURE(FakeFarm, "a jog reaches the link as a value, unless the printer is printing") {
    auto& port = addPrinter("a");
    CHECK(call("POST", "/printers/1/jog", {{"z", 2}}).status == HttpStatus::Ok);
    const auto sent = port.sent<serial::command::Operate>();
    REQUIRE(sent.size() == 1);
    CHECK(std::get<serial::control::Jog>(sent[0].controls.at(0)).by.z == 2);
    CHECK(call("GET", "/audit").body.at(0).at("action") == "printers.jog");

    addJob();
    CHECK(call("POST", "/printers/1/jog", {{"z", 2}}).status == HttpStatus::Conflict);
}

TEST_CASE_FIXTURE(FakeFarm,
                  "a printer's settings outlast a restart, and few may change in mid-print") {
    const Json settings{
        {"nozzle", 0.6}, {"arcs", "no"}, {"idleOffAfter", 90}, {"dialect", "buddy"}};
    addPrinter("a", settings);
    addJob();
    CHECK(call("PATCH", "/printers/1", {{"name", "b"}}).status == HttpStatus::Ok);
    CHECK(call("PATCH", "/printers/1", {{"maxBedTemp", 50}}).status == HttpStatus::Conflict);
    restart();
    const Json printer = call("GET", "/printers/1").body;
    for (const auto& setting : settings.items()) {
        CHECK(printer.at(setting.key()) == setting.value());
    }
}

TEST_CASE_FIXTURE(FakeFarm, "the link to a printer's former port is closed, and not listened to") {
    auto& former = addPrinter("a");
    call("PATCH", "/printers/1", {{"port", "/dev/b"}});
    CHECK(former.sent<serial::command::Close>().size() == 1);
    former.report(serial::Status{serial::PrinterState::Error});
    CHECK(call("GET", "/printers/1").body.at("state") == "offline");
}
