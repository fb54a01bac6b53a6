#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/base/bytes.h"
#include "core/settings/settings.h"
#include "core/toolpath/emitter_options.h"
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
    /// What is passed by reference must outlive the emitter.
    Emitter(const settings::Settings& settings, EmitterOptions machine, const Scripts& scripts,
            ByteSink& sink);

    void begin();
    void add(const Path& path) override;
    /// Retracts, and goes this way, before finish().
    void leave(std::span<const Waypoint> way);
    void finish();

private:
    /// A position as it is written, in units of kResolution.
    struct GridPoint {
        std::int64_t x = 0;
        std::int64_t y = 0;
        std::int64_t z = 0;
        /// In hundredths of a degree.
        std::int64_t turn = 0;
        std::int64_t tilt = 0;

        bool operator==(const GridPoint&) const = default;
    };

    static GridPoint snap(const Vec3& point);
    /// As the firmware must be told it, for the tool in use.
    GridPoint place(const Vec3& point, const Attitude& attitude = {}) const;
    void writeHeat(std::string_view code, bool off);
    void writeLabels(const Path& path);
    void changeTool(std::size_t tool);
    void approach(const Path& path);
    void arrive(const Path& path);
    void follow(std::span<const Waypoint> way);
    /// Lowered until neither Z nor the head's own axes would be too fast.
    double limitedFeed(const GridPoint& to, double mmPerMinute) const;
    char* writeAttitude(char* out, const GridPoint& to) const;
    void moveToHeight(std::int64_t z);
    /// Pulls the filament back, or feeds it again, until it stands this far back.
    void retractTo(double millimetres);
    void lay(const Extrusion& extrusion);
    /// With a `centre`, it is an arc.
    void writeMove(std::string_view code, const GridPoint& to, std::int64_t filamentUnits,
                   double mmPerMinute, const Vec3* centre = nullptr);
    void writeLine(std::string_view line);

    const settings::Settings& settings_;
    EmitterOptions machine_;
    const Scripts& scripts_;
    BufferedSink sink_;
    std::optional<std::size_t> tool_;
    double filamentPerVolume_ = 0;
    Vec3 toolOffset_;
    /// For each tool.
    std::map<std::size_t, double> retracted_;

    bool placed_ = false;
    Vec3 position_;
    GridPoint written_;
    /// Filament that rounding has held back or overspent, so that the error never adds up.
    double filamentOwed_ = 0;
    std::int64_t feed_ = 0;
    int fan_ = 0;
    int layer_ = -1;
    std::optional<ExtrusionRole> role_;
    std::string object_;
};

}  // namespace spinneret::toolpath
