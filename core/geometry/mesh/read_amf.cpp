#include "core/geometry/mesh/assembly.h"
#include "core/geometry/mesh/formats.h"
#include "core/text/xml.h"

namespace spinneret::mesh {
namespace {

class AmfReader {
public:
    void start(const text::XmlTag& tag) {
        if (tag.name == "amf") {
            unit_ = lengthOfUnit(tag.find("unit").value_or("millimeter"));
        } else if (tag.name == "object" || tag.name == "constellation") {
            object_ = &assembly_.add(std::string(tag.find("id").value_or("")));
        } else if (tag.name == "volume" && object_ != nullptr) {
            object_->parts.push_back({std::string(tag.find("materialid").value_or(""))});
        } else if (tag.name == "instance") {
            instance_ = tag.find("objectid").value_or("");
        }
        if (tag.name == "coordinates" || tag.name == "triangle" || tag.name == "instance") {
            fields_.clear();
        }
    }

    void end(std::string_view name, std::string_view content) {
        if (object_ == nullptr) {
            return;
        }
        if (name == "coordinates") {
            assembly_.addVertex(*object_,
                                {readCoordinate(fields_["x"]), readCoordinate(fields_["y"]),
                                 readCoordinate(fields_["z"])});
        } else if (name == "triangle") {
            assembly_.addTriangle(*object_, {readIndex(fields_["v1"]), readIndex(fields_["v2"]),
                                             readIndex(fields_["v3"])});
        } else if (name == "instance") {
            Transform transform = Transform::turning(optionalVector("r"));
            transform.shift = optionalVector("delta");
            object_->placements.push_back({instance_, transform});
        } else if (name.size() <= 2 || name.starts_with("delta")) {
            fields_[std::string(name)] = content;
        }
    }

    void build(Builder& builder) {
        std::vector<Assembly::Placement> roots;
        for (const std::string& id : assembly_.findRoots()) {
            roots.push_back({id, Transform::scaling({unit_, unit_, unit_})});
        }
        assembly_.place(roots, builder);
    }

private:
    Vec3 optionalVector(const std::string& prefix) const {
        const auto part = [&](char axis) {
            const auto found = fields_.find(prefix + axis);
            return found == fields_.end() ? 0 : readCoordinate(found->second);
        };
        return {part('x'), part('y'), part('z')};
    }

    Assembly assembly_;
    Assembly::Object* object_ = nullptr;
    double unit_ = 1;
    std::string instance_;
    std::map<std::string, std::string> fields_;
};

}  // namespace

void readAmf(ByteSource& source, Builder& builder) {
    AmfReader reader;
    // Only names could be other than ASCII, and in this encoding no byte is wrong.
    text::readXml(source, "ISO-8859-1",
                  {[&](const text::XmlTag& tag) { reader.start(tag); },
                   [&](std::string_view name, std::string_view content) {
                       reader.end(name, content);
                   }});
    reader.build(builder);
}

}  // namespace spinneret::mesh
