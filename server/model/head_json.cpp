#include "server/model/head_json.h"

#include <nlohmann/json.hpp>

namespace spinneret::store {

Json encodeHead(const Head& head) {
    const auto nameOf = [](char axis) {
        return axis == '\0' ? Json() : Json(std::string(1, axis));
    };
    return {{"rotationAxis", nameOf(head.rotationAxis)},
            {"tiltAxis", nameOf(head.tiltAxis)},
            {"endless", head.endless},
            {"rotationOffset", head.rotationOffset},
            {"nozzleTilt", head.nozzleTilt},
            {"belt", head.belt}};
}

Head decodeHeadOf(const Json& owner) {
    if (!owner.contains("head")) {
        return {};
    }
    const Json& head = owner.at("head");
    const auto axisOf = [&](const char* name) {
        return head.at(name).is_null() ? '\0' : head.at(name).get<std::string>().at(0);
    };
    return {.rotationAxis = axisOf("rotationAxis"),
            .tiltAxis = axisOf("tiltAxis"),
            .endless = head.at("endless"),
            .rotationOffset = head.at("rotationOffset"),
            .nozzleTilt = head.at("nozzleTilt"),
            .belt = head.at("belt")};
}

}  // namespace spinneret::store
