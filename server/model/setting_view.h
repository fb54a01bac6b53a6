#pragma once

#include "core/settings/settings.h"
#include "server/model/field_table.h"

namespace spinneret {

/// A generator's setting, as a form needs to know it.
const schema::View<settings::Setting>& settingView();

}  // namespace spinneret
