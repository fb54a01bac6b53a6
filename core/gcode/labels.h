#pragma once

#include <cstdint>
#include <string_view>

#include "core/base/names.h"

/// What slicers write between their moves to say where a layer starts, what the plastic is for,
/// and which object it belongs to.
namespace spinneret::gcode {

/// The numbers are stored in journals and sent in toolpaths.
enum class FeatureType : std::uint8_t {
    Other = 0,
    ExternalPerimeter = 1,
    Perimeter = 2,
    Infill = 3,
    Skin = 4,
    Bridge = 5,
    Support = 6,
    /// Also brims and rafts.
    Skirt = 7,
    /// A prime or wipe tower, which all objects share.
    Tower = 8,
};
inline constexpr std::size_t kRoles = 9;

/// A hash of an object's label, so that following a job needs no table. 0 is no object.
using ObjectKey = std::uint64_t;

/// What one line says. `name` points into that line.
struct Label {
    enum class Kind {
        None,
        Layer,
        /// Cura and Bambu Studio close no object: the end of its layer does.
        LayerThatEndsObject,
        Role,
        /// From a comment or a Klipper macro.
        Object,
        /// From M486.
        NumberedObject,
        NameOfNumberedObject,
        NameOfNextObject,
    };

    Kind kind = Kind::None;
    FeatureType role = FeatureType::Other;
    ObjectKey object = 0;
    std::string_view name;

    bool startsLayer() const {
        return kind == Kind::Layer || kind == Kind::LayerThatEndsObject;
    }
};

/// For a line that holds no command.
Label readLabel(std::string_view line);

/// For a command as cleanLine() leaves it.
Label readCommandLabel(std::string_view command);

/// The labels that are in force. Taking the same lines a second time changes nothing.
struct Labels {
    FeatureType role = FeatureType::Other;
    /// A file may label its objects in both ways, and not in step.
    ObjectKey numbered = 0;
    ObjectKey commented = 0;

    void take(const Label& label);

    bool isIn(ObjectKey object) const {
        return role != FeatureType::Tower && (numbered == object || commented == object);
    }
};

}  // namespace spinneret::gcode
