#include "server/app/demo.h"

#include <algorithm>

#include "core/runtime/log.h"
#include "server/store/embedded.h"

namespace spinneret {
namespace {

constexpr const char* kPrinterName = "Demo printer";

PrinterId findOrAddPrinter(fleet::Fleet& fleet) {
    for (const auto& [id, printer] : fleet.printers().all()) {
        if (printer.isVirtual() && printer.name() == kPrinterName) {
            return id;
        }
    }
    PrinterSettings settings{kPrinterName, "virtual"};
    settings.machine.bed = {250, 250, 250};
    return fleet.addPrinter(settings).record.id;
}

Task<> queueSample(fleet::Fleet& fleet, const store::DataFolder& data, PrinterId printer) {
    try {
        const auto upload = std::make_shared<pipeline::Upload>(data.incoming());
        upload->add("profile", "bud-vase.data",
                    findEmbedded("examples/bud-vase.data").value_or(""));
        upload->add("config", "bud-vase.json", findEmbedded("examples/bud-vase.json").value_or(""));
        fleet::Submission sample{upload};
        sample.job.name = "Sample vase";
        sample.job.boundPrinter = printer;
        co_await fleet.preparer().submit(sample);
    } catch (const std::exception& error) {
        log::warn(error.what());
    }
}

}  // namespace

Task<> startDemo(fleet::Fleet& fleet, const store::DataFolder& data) {
    const PrinterId printer = findOrAddPrinter(fleet);
    // The simulated printer is new with each start, and so is its bed.
    if (const auto left = fleet.printers().get(printer).job) {
        fleet.cancel(*left);
    }
    fleet.confirmBedClear(printer);

    const auto isForDemo = [printer](const auto& entry) {
        return entry.second.record.boundPrinter == printer;
    };
    return std::ranges::any_of(fleet.jobs().unfinished(), isForDemo)
               ? Task<>()
               : queueSample(fleet, data, printer);
}

}  // namespace spinneret
