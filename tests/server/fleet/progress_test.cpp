#include "tests/server/fake_farm.h"

using namespace spinneret;

TEST_CASE("progress goes to a printer's display only with showProgress") {
    for (const bool isShown : {true, false}) {
        testing::FakeFarm farm;
        auto& port = farm.addPrinter("a", {{"showProgress", isShown}});
        port.report(serial::JobProgress{.job = farm.addJob(), .line = 3});
        CHECK(port.sent<serial::command::ShowProgress>().size() == (isShown ? 1 : 0));
    }
}
