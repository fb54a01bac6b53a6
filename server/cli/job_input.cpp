#include "server/cli/job_input.h"

#include <fmt/format.h>

#include "core/runtime/files.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/pipeline/target.h"

namespace spinneret::cli {
namespace {

std::string listDialects() {
    return fmt::format("auto, {}", fmt::join(serial::kDialectNames.names, ", "));
}

}  // namespace

void JobInput::declare(Arguments& arguments) {
    arguments.integer("--plate", plate, 0, 10'000, "The plate of a .gcode.3mf; 0 is its first");
    arguments.option("--dialect", dialect, "The printer's firmware: " + listDialects());
}

containers::OpenedJob JobInput::open(const std::string& path) const {
    return containers::openJob(std::make_unique<FileSource>(path == "-" ? "/dev/stdin" : path),
                               path, chosenPlate());
}

analysis::Analysis JobInput::analyze(const std::string& path, const motion::Limits& limits) const {
    const gcode::KnownRule rule = extruderRule();
    const containers::OpenedJob job = open(path);
    analysis::Analysis analysis = analysis::analyze(*job.gcode, path, limits, rule);
    analysis::addContainerFacts(job, analysis);
    return analysis;
}

std::optional<std::uint64_t> JobInput::chosenPlate() const {
    return plate > 0 ? std::optional<std::uint64_t>(plate) : std::nullopt;
}

std::optional<serial::Dialect> JobInput::chosenDialect() const {
    const auto found = serial::kDialectNames.find(dialect);
    if (!found && dialect != "auto") {
        throw UsageError(
            fmt::format("--dialect takes one of {}, not {}", listDialects(), text::quote(dialect)));
    }
    return found;
}

gcode::KnownRule JobInput::extruderRule() const {
    return pipeline::ruleOf(chosenDialect());
}

void SetupOptions::declare(Arguments& arguments, const std::string& helpPrefix) {
    arguments.option("--bed", bed_, helpPrefix + "size as X,Y,Z, to check the job against");
    arguments.number("--max-nozzle-temp", setup_.machine.maxNozzleTemp, 0, 500,
                     helpPrefix + "limit");
    arguments.number("--max-bed-temp", setup_.machine.maxBedTemp, 0, 200, helpPrefix + "limit");
    arguments.option("--nozzle", nozzle_, helpPrefix + "nozzle in mm, to check the job against");
    arguments.option("--material", setup_.material, helpPrefix + "material, such as PLA");
}

analysis::Setup SetupOptions::read() const {
    analysis::Setup setup = setup_;
    setup.bedKnown = !bed_.empty();
    if (setup.bedKnown) {
        const auto sides = readNumbers(
            bed_, 3, 10, 5000, "--bed takes three sizes from 10 to 5000 mm, such as 220,220,250");
        setup.machine.bed = {sides[0], sides[1], sides[2]};
    }
    if (!nozzle_.empty()) {
        setup.machine.nozzle = readNozzle(nozzle_);
    }
    return setup;
}

double readNozzle(const std::string& written) {
    return readNumbers(written, 1, 0.1, 5, "--nozzle takes a diameter from 0.1 to 5 mm").front();
}

std::vector<double> readNumbers(const std::string& written, std::size_t count, double min,
                                double max, const std::string& takes) {
    const auto items = text::split(written, count == 1 ? "" : ",xX");
    std::vector<double> numbers;
    for (const std::string_view item : items) {
        if (const auto number = text::parseNumber(item); number >= min && number <= max) {
            numbers.push_back(*number);
        }
    }
    if (items.size() != count || numbers.size() != count) {
        throw UsageError(fmt::format("{}, not {}", takes, text::quote(written)));
    }
    return numbers;
}

}  // namespace spinneret::cli
