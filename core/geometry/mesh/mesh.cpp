#include "core/geometry/mesh/mesh.h"

namespace spinneret::mesh {

void Mesh::apply(const Transform& transform) {
    std::ranges::transform(vertices, vertices.begin(), transform);
    if (transform.mirrors()) {
        for (Triangle& triangle : triangles) {
            std::swap(triangle[1], triangle[2]);
        }
    }
}

Box Model::bounds() const {
    Box box;
    for (const Mesh& mesh : volumes) {
        for (const Vec3& vertex : mesh.vertices) {
            box.include(vertex);
        }
    }
    return box;
}

double Model::volume() const {
    double sum = 0;
    for (const Mesh& mesh : volumes) {
        for (const Triangle& triangle : mesh.triangles) {
            sum += mesh.volumeUnder(triangle);
        }
    }
    return sum;
}

std::size_t Model::triangles() const {
    std::size_t count = 0;
    for (const Mesh& mesh : volumes) {
        count += mesh.triangles.size();
    }
    return count;
}

void Model::apply(const Transform& transform) {
    for (Mesh& mesh : volumes) {
        mesh.apply(transform);
    }
}

Mesh meshOf(const Box& box) {
    Mesh mesh;
    for (const double z : {box.min.z, box.max.z}) {
        for (const double y : {box.min.y, box.max.y}) {
            mesh.vertices.push_back({box.min.x, y, z});
            mesh.vertices.push_back({box.max.x, y, z});
        }
    }
    using Face = std::array<std::uint32_t, 4>;
    for (const Face& face : {Face{0, 2, 3, 1}, Face{4, 5, 7, 6}, Face{0, 1, 5, 4}, Face{2, 6, 7, 3},
                             Face{0, 4, 6, 2}, Face{1, 3, 7, 5}}) {
        mesh.triangles.push_back({face[0], face[1], face[2]});
        mesh.triangles.push_back({face[0], face[2], face[3]});
    }
    return mesh;
}

Mesh joined(std::span<const Model> models) {
    Mesh all;
    for (const Model& model : models) {
        for (const Mesh& volume : model.volumes) {
            const auto first = static_cast<std::uint32_t>(all.vertices.size());
            all.vertices.insert(all.vertices.end(), volume.vertices.begin(), volume.vertices.end());
            for (const auto& [a, b, c] : volume.triangles) {
                all.triangles.push_back({first + a, first + b, first + c});
            }
        }
    }
    return all;
}

}  // namespace spinneret::mesh
