// Both ends of the cable, and a snapshot. Any exception is a finding.
#include "core/base/bytes.h"
#include "serial/session/driver.h"
#include "serial/sim/simulator.h"

using namespace spinneret;
using namespace std::chrono_literals;

namespace {

/// A print on the simulator, with the lines slipped in among its replies.
void printAmidLines(std::string_view lines) {
    Time now = Time() + 1h;
    serial::sim::Simulator printer({.speed = 1000}, now);
    serial::Driver driver({}, 1, nullptr);
    const auto runOn = [&](int steps) {
        for (; steps > 0; --steps) {
            now += 100ms;
            driver.receive(printer.read(now), now);
            driver.advance(now);
            printer.write(std::exchange(driver.output(), {}), now);
            driver.events().clear();
        }
    };
    driver.portOpened(now);
    runOn(30);
    driver.startJob(
        1, std::make_shared<StringSource>("G28\nM109 S200\nG1 X9 E1\nM600\nG4 S9\nG1 Y9 E2\n"));
    while (!lines.empty()) {
        const std::size_t length = std::min(lines.find('\n'), lines.size() - 1) + 1;
        driver.receive(lines.substr(0, length), now);
        lines.remove_prefix(length);
        runOn(1);
    }
    runOn(10);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    serial::decodeSnapshot(bytes);
    printAmidLines(bytes);
    serial::sim::Simulator printer({.build = {.emergencyParser = true, .hostActions = true}}, {});
    printer.write(bytes, {});
    printer.read(Time() + 3s);
    return 0;
}
