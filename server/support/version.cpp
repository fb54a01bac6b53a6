#include "server/support/version.h"

namespace spinneret {

std::string_view version() {
    return SPINNERET_VERSION;
}

}  // namespace spinneret
