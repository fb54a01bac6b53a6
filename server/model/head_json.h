#pragma once

#include "core/machine/head.h"
#include "server/model/json.h"

namespace spinneret::store {

/// A printer's head, as it is stored and as the API gives it.
Json encodeHead(const Head& head);

/// From the member `head` of `owner`. Without one, it is an ordinary head.
Head decodeHeadOf(const Json& owner);

}  // namespace spinneret::store
