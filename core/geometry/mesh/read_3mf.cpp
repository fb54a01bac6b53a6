#include <fmt/core.h>

#include <set>

#include "core/geometry/mesh/assembly.h"
#include "core/geometry/mesh/formats.h"
#include "core/text/strings.h"
#include "core/text/xml.h"

namespace spinneret::mesh {
namespace {

/// As Zip names its entries.
std::string entryNameOf(std::string_view path) {
    text::consume(path, "/");
    return text::toLower(path);
}

/// Twelve numbers: a row for each axis, and then the shift.
Transform readTransform(std::string_view numbers) {
    Transform transform;
    if (!text::trim(numbers).empty()) {
        for (Vec3* row : {&transform.xAxis, &transform.yAxis, &transform.zAxis, &transform.shift}) {
            for (const auto coordinate : kCoordinates) {
                row->*coordinate = readCoordinate(takeWord(numbers));
            }
        }
    }
    return transform;
}

/// Reads the root part, and then each further part that an object or an item names.
class PackageReader {
public:
    explicit PackageReader(std::string root) : root_(std::move(root)), named_{root_} {}

    void readPart(const std::string& name, ByteSource& source, const char* encoding) {
        part_ = name;
        object_ = nullptr;
        text::readXml(source, encoding, {[this](const text::XmlTag& tag) {
                          start(tag);
                      }});
    }

    std::optional<std::string> takeWantedPart() {
        if (wanted_.empty()) {
            return std::nullopt;
        }
        std::string name = std::move(wanted_.back());
        wanted_.pop_back();
        return name;
    }

    /// PrusaSlicer keeps modifiers and support blockers among an object's triangles.
    bool dropHelpers(ByteSource& config) {
        Assembly::Object* object = nullptr;
        std::int64_t first = 0;
        std::int64_t last = 0;
        bool dropped = false;
        const auto read = [&](const text::XmlTag& tag) {
            if (tag.name == "object") {
                object = assembly_.find(std::string(tag.find("id").value_or("")));
            } else if (tag.name == "volume") {
                first = std::max<std::int64_t>(readIndex(tag.find("firstid").value_or("0")), 0);
                last = readIndex(tag.find("lastid").value_or("-1"));
            } else if (object != nullptr && tag.find("key") == "volume_type" &&
                       tag.find("value") != "ModelPart") {
                std::vector<Triangle>& triangles = object->parts.front().triangles;
                // Triangles with no size are left out later, and the others keep their numbers.
                for (; first <= last && first < std::ssize(triangles); ++first) {
                    triangles[static_cast<std::size_t>(first)] = {};
                }
                dropped = true;
            }
        };
        text::readXml(config, "ISO-8859-1", {read});
        return dropped;
    }

    void build(Builder& builder) {
        assembly_.place(items_, builder);
    }

private:
    std::string idIn(const std::string& part, std::string_view id) const {
        return part == root_ ? std::string(id) : fmt::format("{} in {}", id, part);
    }

    Assembly::Placement readPlacement(const text::XmlTag& tag) {
        const auto path = tag.find("path");
        const std::string part = path ? entryNameOf(*path) : part_;
        if (named_.insert(part).second) {
            wanted_.push_back(part);
        }
        return {idIn(part, tag.find("objectid").value_or("")),
                readTransform(tag.find("transform").value_or("")), material_};
    }

    void startObject(const text::XmlTag& tag) {
        const auto group = tag.find("pid");
        material_ =
            group ? idIn(part_, fmt::format("{}:{}", *group, tag.find("pindex").value_or("0")))
                  : "";
        object_ = &assembly_.add(idIn(part_, tag.find("id").value_or("")));
        // A triangle's own material is only paint on the surface.
        object_->parts.push_back({material_});
        if (tag.find("type") == "other") {
            object_ = nullptr;
        }
    }

    void start(const text::XmlTag& tag) {
        const auto member = [&](std::string_view name) {
            return tag.find(name).value_or("");
        };
        if (tag.name == "vertex" && object_ != nullptr) {
            assembly_.addVertex(*object_, {readCoordinate(member("x")), readCoordinate(member("y")),
                                           readCoordinate(member("z"))});
        } else if (tag.name == "triangle" && object_ != nullptr) {
            assembly_.addTriangle(*object_, {readIndex(member("v1")), readIndex(member("v2")),
                                             readIndex(member("v3"))});
        } else if (tag.name == "object") {
            startObject(tag);
        } else if (tag.name == "component" && object_ != nullptr) {
            object_->placements.push_back(readPlacement(tag));
        } else if (tag.name == "model" && part_ == root_) {
            unit_ = lengthOfUnit(tag.find("unit").value_or("millimeter"));
        } else if (tag.name == "item" && part_ == root_ && member("printable") != "0") {
            material_.clear();
            Assembly::Placement& item = items_.emplace_back(readPlacement(tag));
            item.transform = Transform::scaling({unit_, unit_, unit_}).after(item.transform);
        }
    }

    std::string root_;
    std::set<std::string> named_;
    std::vector<std::string> wanted_;
    Assembly assembly_;
    std::vector<Assembly::Placement> items_;
    double unit_ = 1;
    std::string part_;
    Assembly::Object* object_ = nullptr;
    std::string material_;
};

std::string findRootPart(const compression::Zip& zip) {
    std::string root = "3d/3dmodel.model";
    if (const auto* relations = zip.find("_rels/.rels")) {
        const auto read = [&](const text::XmlTag& tag) {
            if (tag.find("Type").value_or("").ends_with("/3dmodel")) {
                root = entryNameOf(tag.find("Target").value_or(""));
            }
        };
        text::readXml(*zip.open(*relations), nullptr, {read});
    }
    return root;
}

}  // namespace

void read3mfm(ByteSource& source, Builder& builder) {
    PackageReader reader("");
    reader.readPart("", source, "ISO-8859-1");
    reader.build(builder);
}

void read3mf(const compression::Zip& zip, Builder& builder, Warnings& warnings) {
    const std::string root = findRootPart(zip);
    PackageReader reader(root);
    for (std::optional<std::string> part = root; part; part = reader.takeWantedPart()) {
        const auto* entry = zip.find(*part);
        if (entry == nullptr) {
            throw InputError(fmt::format("its part {} is missing.", text::quote(*part)));
        }
        withPlace(text::printable(*part),
                  [&] { reader.readPart(*part, *zip.open(*entry), nullptr); });
    }
    const auto* config = zip.find("metadata/slic3r_pe_model.config");
    if (config != nullptr && reader.dropHelpers(*zip.open(*config))) {
        warnings.emplace_back(
            "PrusaSlicer's modifiers, negative volumes and support shapes in it are left out.");
    }
    reader.build(builder);
}

}  // namespace spinneret::mesh
