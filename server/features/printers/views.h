#pragma once

#include "server/features/accounts/account_store.h"
#include "server/fleet/fleet.h"
#include "server/model/json.h"

/// The shapes that the API sends. Outside programs rely on them: add to them, never take away.
namespace spinneret::api {

Json viewIdentity(const store::Identity& identity);
Json viewPrinter(fleet::Fleet& fleet, const fleet::Printer& printer);
Json viewCard(const std::optional<serial::CardPrint>& card);
Json viewTemperatures(const serial::Temperatures& temperatures);
Json viewHealth(const serial::Driver::Health& health);
Json viewRecovery(const fleet::RecoveryOffer& offer);
Json viewSample(const fleet::TemperatureSample& sample);
Json viewJob(fleet::Fleet& fleet, const fleet::Job& job);

}  // namespace spinneret::api
