#pragma once

#include "server/fleet/fleet.h"

/// A printer as the API shows it. Outside programs rely on these shapes: add to them, never take
/// away.
namespace spinneret::printers {

schema::Type printerType();
Json viewPrinter(fleet::Fleet& fleet, const fleet::Printer& printer);
/// As it stands once `done` is.
Task<Json> viewPrinterAfter(Task<> done, fleet::Fleet& fleet, PrinterId id);

schema::Type sampleType();
Json viewSample(const fleet::TemperatureSample& sample);
Json viewTemperatures(const serial::Temperatures& temperatures);
Json viewCard(const std::optional<serial::CardPrint>& card);

}  // namespace spinneret::printers
