#include "server/features/printers/routes.h"

#include <fmt/chrono.h>
#include "core/text/strings.h"
#include "server/features/printers/views.h"

namespace spinneret::printers {
namespace {

using namespace schema;

using serial::Diagnostics;
using serial::LinkHealth;
using serial::TrafficLine;

std::int64_t unixMilliseconds(Time time) {
    const auto wall = std::chrono::system_clock::now() - (Clock::now() - time);
    return std::chrono::duration_cast<std::chrono::milliseconds>(wall.time_since_epoch()).count();
}

Json viewRoundTrip(const Diagnostics& seen) {
    return seen.link.roundTripSeconds ? Json(*seen.link.roundTripSeconds * 1000) : Json();
}

Json viewCommandedPosition(const Diagnostics& seen) {
    return seen.commanded.isLocated() ? Json(seen.commanded.position) : Json();
}

// clang-format off
const View<TrafficLine> kTerminalLine("TerminalLine", {
    {"id", &TrafficLine::id, integer()},
    {"time", [](const TrafficLine& line) { return static_cast<double>(unixMilliseconds(line.time)) / 1000; }, number()},
    {"direction", [](const TrafficLine& line) { return line.sent ? "sent" : "received"; }, choice({"sent", "received"})},
    {"text", [](const TrafficLine& line) { return text::printable(line.text); }, string()},
});

const View<Diagnostics> kLink("Link", {
    {"lines", path(&Diagnostics::link, &LinkHealth::lines), integer()},
    {"linesPerSecond", path(&Diagnostics::link, &LinkHealth::linesPerSecond), decimal(10)},
    {"resends", path(&Diagnostics::link, &LinkHealth::resends), integer()},
    {"roundTripMs", viewRoundTrip, nullable(decimal())},
    {"plannerRanDry", path(&Diagnostics::link, &LinkHealth::plannerRanDry), integer(), "Moves that probably came after the printer had run out of them"},
    {"sendsAhead", &Diagnostics::sendsAhead, boolean()},
    {"fan", [](const Diagnostics& seen) { return seen.commanded.fan; }, decimal(), "0 to 255, as last commanded"},
    {"speedFactor", [](const Diagnostics& seen) { return 100 * seen.commanded.speedFactor; }, decimal(), "In percent"},
    {"flowFactor", [](const Diagnostics& seen) { return 100 * seen.commanded.flowFactor; }, decimal(), "In percent"},
    {"commandedPosition", viewCommandedPosition, nullable(point()), "Where the head was last sent. Null until every axis has been given a place"},
    {"position", &Diagnostics::position, nullable(point()), "As the firmware last reported it"},
});
// clang-format on

Json getTemperatures(fleet::PrinterRegistry& printers, Call& call) {
    Json samples = Json::array();
    std::ranges::transform(printers.get(call.id()).history, std::back_inserter(samples),
                           viewSample);
    return samples;
}

Task<Json> getTerminal(fleet::PrinterRegistry& printers, Call& call) {
    const auto after = call.get<std::uint64_t>("after");
    const Diagnostics seen =
        co_await printers.inspect(printers.get(call.id()), Diagnostics::Log::Terminal, after);
    co_return kTerminalLine.viewAll(seen.lines);
}

Task<Download> getSerialLog(fleet::PrinterRegistry& printers, Call& call) {
    const Diagnostics seen =
        co_await printers.inspect(printers.get(call.id()), Diagnostics::Log::Traffic);
    std::string log;
    for (const TrafficLine& line : seen.lines) {
        const std::int64_t milliseconds = unixMilliseconds(line.time);
        log += fmt::format("{:%FT%T}.{:03}Z {} {}\n",
                           fmt::gmtime(static_cast<std::time_t>(milliseconds / 1000)),
                           milliseconds % 1000, line.sent ? '>' : '<', text::printable(line.text));
    }
    co_return downloadOfBytes(std::move(log), kTextType, "serial.log");
}

Task<Json> getLinkHealth(fleet::PrinterRegistry& printers, Call& call) {
    const Diagnostics seen =
        co_await printers.inspect(printers.get(call.id()), Diagnostics::Log::None);
    co_return kLink.view(seen);
}

}  // namespace

void addDiagnosticRoutes(Routes& routes, fleet::Fleet& fleet) {
    fleet::PrinterRegistry& printers = fleet.printers();
    routes
        .add("GET", "/printers/{id}/temperatures", "printers.temperatures", Role::Viewer,
             "The last ten minutes of temperatures")
        .answers(listOf(sampleType()))
        .handledBy(getTemperatures, printers);
    routes
        .add("GET", "/printers/{id}/terminal", "printers.terminal", Role::Viewer,
             "The last 200 commands and messages, without job lines, oks and temperatures")
        .takes({{"after", withDefault(integer(), 0), "Only lines with a higher id"}})
        .answers(listOf(kTerminalLine.type()))
        .handledBy(getTerminal, printers);
    routes
        .add("GET", "/printers/{id}/log", "printers.log", Role::Viewer,
             "The last 1,000 lines of serial traffic")
        .sends({kTextType})
        .handledBy(getSerialLog, printers);
    routes
        .add("GET", "/printers/{id}/link", "printers.link", Role::Viewer, "How well the link works")
        .answers(kLink.type())
        .handledBy(getLinkHealth, printers);
}

}  // namespace spinneret::printers
