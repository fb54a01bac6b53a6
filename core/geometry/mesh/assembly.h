#pragma once

#include <map>
#include <optional>

#include "core/geometry/mesh/builder.h"

namespace spinneret::mesh {

/// Objects that place one another, as in 3MF and AMF.
class Assembly {
public:
    struct Placement {
        std::string object;
        Transform transform;
        /// For those of its parts that have none.
        std::string material;
    };

    struct Part {
        std::string material;
        std::vector<Triangle> triangles;
    };

    struct Object {
        std::vector<Vec3> vertices;
        std::vector<Part> parts;
        std::vector<Placement> placements;
    };

    /// It stays where it is while others are added. Throws InputError if the id is taken.
    Object& add(const std::string& id);
    Object* find(const std::string& id);

    void addVertex(Object& object, const Vec3& vertex);
    /// To its last part.
    void addTriangle(Object& object, const std::array<std::int64_t, 3>& corners);

    /// Checks for loops and counts the triangles first, so that a bad file is refused quickly.
    void place(const std::vector<Placement>& roots, Builder& builder);

    /// Those that no other places, in the file's order. Throws InputError if there is a loop.
    std::vector<std::string> findRoots();

private:
    struct Node {
        Object object;
        bool isOpen = false;
        std::optional<std::uint64_t> placedTriangles;
        int height = 0;
    };

    Node& measure(const std::string& id, int depth);
    void placeOne(const Placement& placement, Builder& builder) const;

    std::map<std::string, Node> nodes_;
    std::vector<std::string> order_;
    std::uint64_t vertices_ = 0;
    std::uint64_t triangles_ = 0;
};

/// In mm, for the units of 3MF and AMF. Throws InputError.
double lengthOfUnit(std::string_view unit);

}  // namespace spinneret::mesh
