#pragma once

#include "server/features/accounts/accounts.h"
#include "server/features/accounts/application_keys.h"
#include "server/features/accounts/audit_log.h"
#include "server/routing/routes.h"

namespace spinneret::accounts {

void addRoutes(Routes& routes, Accounts& accounts, AccountStore& store,
               ApplicationKeys& applications, AuditLog& audit);

}  // namespace spinneret::accounts
