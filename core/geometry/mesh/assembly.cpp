#include "core/geometry/mesh/assembly.h"

#include <fmt/core.h>

#include <set>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/text/strings.h"

namespace spinneret::mesh {

Assembly::Object& Assembly::add(const std::string& id) {
    const auto [node, isNew] = nodes_.try_emplace(id);
    if (!isNew) {
        throw InputError(fmt::format("two objects have the id {}.", text::quote(id)));
    }
    order_.push_back(id);
    return node->second.object;
}

Assembly::Object* Assembly::find(const std::string& id) {
    const auto found = nodes_.find(id);
    return found == nodes_.end() ? nullptr : &found->second.object;
}

void Assembly::addVertex(Object& object, const Vec3& vertex) {
    requireFewVertices(++vertices_);
    object.vertices.push_back(vertex);
}

void Assembly::addTriangle(Object& object, const std::array<std::int64_t, 3>& corners) {
    requireFewTriangles(++triangles_);
    Triangle triangle{};
    for (std::size_t corner = 0; corner < 3; ++corner) {
        requireVertex(corners.at(corner), object.vertices.size());
        triangle.at(corner) = static_cast<std::uint32_t>(corners.at(corner));
    }
    if (object.parts.empty()) {
        object.parts.emplace_back();
    }
    object.parts.back().triangles.push_back(triangle);
}

Assembly::Node& Assembly::measure(const std::string& id, int depth) {
    const auto found = nodes_.find(id);
    if (found == nodes_.end()) {
        throw InputError(
            fmt::format("it places the object {}, which it does not have.", text::quote(id)));
    }
    Node& node = found->second;
    if (node.isOpen) {
        throw InputError(fmt::format("its object {} contains itself.", text::quote(id)));
    }
    if (depth + node.height > limits::kNestingDepth) {
        throw LimitError(fmt::format("its objects are nested deeper than the limit of {} levels.",
                                     limits::kNestingDepth));
    }
    if (node.placedTriangles) {
        return node;
    }
    std::erase_if(node.object.parts, [](const Part& part) { return part.triangles.empty(); });
    std::uint64_t count = 0;
    for (const Part& part : node.object.parts) {
        count += part.triangles.size();
    }
    node.isOpen = true;
    // Empty objects go, or placing them over and over could take for ever.
    std::erase_if(node.object.placements, [&](const Placement& placement) {
        const Node& inner = measure(placement.object, depth + 1);
        node.height = std::max(node.height, inner.height + 1);
        count += *inner.placedTriangles;
        requireFewTriangles(count);
        return inner.placedTriangles == 0U;
    });
    node.isOpen = false;
    node.placedTriangles = count;
    return node;
}

void Assembly::placeOne(const Placement& placement, Builder& builder) const {
    const Object& object = nodes_.at(placement.object).object;
    const Transform& move = placement.transform;
    const std::size_t second = move.mirrors() ? 2 : 1;
    for (const Part& part : object.parts) {
        builder.useMaterial(part.material.empty() ? placement.material : part.material);
        for (const Triangle& triangle : part.triangles) {
            builder.add(move(object.vertices[triangle[0]]), move(object.vertices[triangle[second]]),
                        move(object.vertices[triangle[3 - second]]));
        }
    }
    for (const Placement& inner : object.placements) {
        placeOne({inner.object, move.after(inner.transform),
                  inner.material.empty() ? placement.material : inner.material},
                 builder);
    }
}

void Assembly::place(const std::vector<Placement>& roots, Builder& builder) {
    std::uint64_t count = 0;
    for (const Placement& root : roots) {
        count += *measure(root.object, 0).placedTriangles;
        requireFewTriangles(count);
    }
    for (const Placement& root : roots) {
        placeOne(root, builder);
    }
}

std::vector<std::string> Assembly::findRoots() {
    std::set<std::string> placed;
    for (const std::string& id : order_) {
        for (const Placement& placement : measure(id, 0).object.placements) {
            placed.insert(placement.object);
        }
    }
    std::vector<std::string> roots = order_;
    std::erase_if(roots, [&](const std::string& id) { return placed.contains(id); });
    return roots;
}

double lengthOfUnit(std::string_view unit) {
    static const std::map<std::string, double> kMmIn{
        {"micron", 0.001}, {"micrometer", 0.001}, {"millimeter", 1},
        {"mm", 1},         {"centimeter", 10},    {"inch", 25.4},
        {"foot", 304.8},   {"feet", 304.8},       {"meter", 1000}};
    const auto found = kMmIn.find(text::toLower(text::trim(unit)));
    if (found == kMmIn.end()) {
        throw InputError(fmt::format("its unit {} is unknown.", text::quote(unit)));
    }
    return found->second;
}

}  // namespace spinneret::mesh
