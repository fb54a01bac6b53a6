#include "server/features/cameras/cameras.h"

#include <fmt/core.h>

#include "server/model/problem.h"

namespace spinneret::cameras {

Cameras::Cameras(EventLoop& loop, http::Transfers& transfers, fleet::Fleet& fleet)
    : loop_(loop), transfers_(transfers), fleet_(fleet) {
    fleet.events().subscribe([this](const fleet::Change& change) {
        using Kind = fleet::Change::Kind;
        if (change.kind == Kind::Printer || change.kind == Kind::PrinterRemoved) {
            dropIfOutdated(change.id);
        }
    });
}

Source& Cameras::of(PrinterId printer) {
    const PrinterSettings& settings = fleet_.printers().get(printer).record.settings;
    if (settings.camera.url.empty()) {
        throw Problem(HttpStatus::NotFound, fmt::format("{} has no camera.", settings.name));
    }
    return sources_.try_emplace(printer, loop_, transfers_, settings.camera.url).first->second;
}

void Cameras::dropIfOutdated(PrinterId printer) {
    const auto source = sources_.find(printer);
    const auto& printers = fleet_.printers().all();
    if (source != sources_.end() &&
        (!printers.contains(printer) ||
         printers.at(printer).record.settings.camera.url != source->second.url())) {
        sources_.extract(source).mapped().fail("Its address has been changed.");
    }
}

}  // namespace spinneret::cameras
