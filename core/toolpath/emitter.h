#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/bytes.h"
#include "core/settings/settings.h"
#include "core/toolpath/toolpath.h"

namespace spinneret::toolpath {

/// Coordinates are written in whole multiples of this, in mm.
inline constexpr double kResolution = 0.001;

/// A person's own start and end code, as decoded text. Built-in code serves where one is absent.
struct Scripts {
    std::optional<std::string> start;
    std::optional<std::string> end;
};

/// Turns paths into G-code. Nothing else knows about E, retraction or number formats.
/// Call begin(), add() each path, then finish().
class Emitter : public PathSink {
public:
    /// All three must outlive the emitter.
    Emitter(const settings::Settings& settings, const Scripts& scripts, ByteSink& sink);

    void begin();
    void add(const Path& path) override;
    void finish();

private:
    /// A position as it is written, in units of kResolution.
    struct GridPoint {
        std::int64_t x = 0;
        std::int64_t y = 0;
        std::int64_t z = 0;

        bool operator==(const GridPoint&) const = default;
    };

    static GridPoint snap(const Vec3& point);
    void travelTo(const Vec3& target, double beadWidth);
    void lay(const Bead& bead);
    void moveFilament(double millimetres);
    /// With a `centre`, it is an arc.
    void writeMove(std::string_view code, const GridPoint& to, std::int64_t filamentUnits,
                   double mmPerMinute, const Vec3* centre = nullptr);
    void writeLine(std::string_view line);

    const settings::Settings& settings_;
    const Scripts& scripts_;
    BufferedSink sink_;
    double filamentPerVolume_;

    bool placed_ = false;
    Vec3 position_;
    GridPoint written_;
    /// Filament that rounding has held back or overspent, so that the error never adds up.
    double filamentOwed_ = 0;
    std::int64_t feed_ = 0;
    int fan_ = 0;
    int layer_ = -1;
    std::optional<Role> role_;
};

}  // namespace spinneret::toolpath
