#include "server/model/version.h"

namespace spinneret {

std::string_view version() {
    return SPINNERET_VERSION;
}

}  // namespace spinneret
