#include "core/analysis/objects.h"

#include <fmt/core.h>

#include <utility>

#include "core/text/strings.h"

namespace spinneret::analysis {
namespace {

constexpr std::size_t kLongestName = 120;

}  // namespace

void ObjectFinder::read(const gcode::JobLine& line, const gcode::Labels& labels, double seconds) {
    if (line.label.kind != gcode::Label::Kind::None) {
        readLabel(line.label);
    }
    for (JobObject* object : {numbered_.current, commented_.current}) {
        if (object == nullptr || !labels.isIn(object->key)) {
            continue;
        }
        object->seconds += seconds;
        if (const gcode::Move* move = line.extrusion()) {
            move->extend(object->bounds);
            object->firstLine = object->firstLine == 0 ? line.number : object->firstLine;
            object->lastLine = line.number;
        }
    }
}

void ObjectFinder::readLabel(const gcode::Label& label) {
    switch (label.kind) {
        case gcode::Label::Kind::NumberedObject:
            numbered_.enter(label.object, label.name);
            break;
        case gcode::Label::Kind::NameOfNumberedObject:
            if (numbered_.current != nullptr) {
                numbered_.current->name = text::shortName(label.name, kLongestName);
            }
            break;
        case gcode::Label::Kind::NameOfNextObject:
            nextName_ = label.name;
            break;
        case gcode::Label::Kind::Object:
        case gcode::Label::Kind::LayerThatEndsObject:
            commented_.enter(label.object, nextName_.empty() ? label.name : nextName_);
            nextName_.clear();
            break;
        default:
            break;
    }
}

void ObjectFinder::List::enter(gcode::ObjectKey key, std::string_view name) {
    if (key != 0 && objects.size() < kMostObjects &&
        places.try_emplace(key, objects.size()).second) {
        objects.push_back({key, text::shortName(name, kLongestName)});
    }
    const auto place = places.find(key);
    current = place == places.end() ? nullptr : &objects[place->second];
}

std::vector<JobObject> ObjectFinder::finish() const {
    std::vector<JobObject> found;
    for (const List* list : {&numbered_, &commented_}) {
        if (found.empty()) {
            found = list->objects;
            std::erase_if(found, [](const JobObject& object) { return object.bounds.empty(); });
        }
    }
    for (std::size_t index = 0; index < found.size(); ++index) {
        std::string& name = found[index].name;
        if (name.find_first_not_of("0123456789") == std::string::npos) {
            name = fmt::format("Object {}", name.empty() ? std::to_string(index + 1) : name);
        }
    }
    return found;
}

}  // namespace spinneret::analysis
