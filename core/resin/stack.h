#pragma once

#include <functional>
#include <memory>

#include "core/base/bytes.h"
#include "core/settings/settings.h"
#include "core/slicer/planar/raster.h"

namespace spinneret::resin {

using slicer::RowSink;

/// How a layer is printed, in s, mm and mm/min, as UVJ has it.
struct Exposure {
    double waitBeforeCure = 0;
    double lightOff = 0;
    double lightOn = 0;
    double pwm = 255;
    double waitAfterCure = 0;
    double liftHeight = 0;
    double liftSpeed = 0;
    double liftHeight2 = 0;
    double liftSpeed2 = 300;
    double waitAfterLift = 0;
    double retractHeight = 0;
    double retractSpeed = 0;
    double retractHeight2 = 0;
    double retractSpeed2 = 80;
};

/// All that a file says beside its pictures. Lengths are in mm.
struct Job {
    struct Layer {
        /// Of its top.
        double z = 0;
        Exposure exposure;
    };

    /// For a format that does not say, or is a mesh.
    explicit Job(const settings::Settings& rest);

    /// Throws LimitError, naming `name`, unless it is within the limits.
    void setSize(const std::string& name, std::uint64_t pixelsAcross, std::uint64_t pixelsDown,
                 double pixelSize);

    /// Layers of one height, with the usual exposure above the bottom ones. Throws InputError.
    void setLayers(const std::string& name, std::uint64_t count);

    /// For values that a file has given. Throws InputError for one that no printer could follow.
    void check(const std::string& name) const;

    /// For a job whose exposure comes from the settings.
    void cautionOfExposure();

    std::string_view format;
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    double panelWidth = 0;
    double panelHeight = 0;
    double layerHeight = 0;
    Exposure usual;
    Exposure bottom;
    std::size_t bottomLayers = 0;
    int antiAliasing = 1;
    std::vector<Layer> layers;
    /// What a UVJ that is made from it takes over: its previews, and its vendor's settings as JSON.
    std::vector<NamedBytes> previews;
    std::string vendor = "{}";
    /// What to know before printing a file that is made from it.
    Warnings cautions;
};

/// The layers of a resin job, from the plate on. Failures throw InputError.
class Stack {
public:
    explicit Stack(Job job) : job_(std::move(job)) {}
    virtual ~Stack() = default;

    const Job& job() const {
        return job_;
    }

    /// A layer as it is stored. One thread at a time may call this.
    virtual std::string fetch(std::size_t layer) = 0;

    /// Gives the rows of what was fetched, from the top. Any number of threads may call this.
    virtual void draw(std::size_t layer, std::string_view fetched, const RowSink& rows) const = 0;

protected:
    Job job_;
};

/// Files with their names, in an archive or a folder.
struct Files {
    std::vector<std::string> names;
    /// By the place of its name. Throws InputError for more than `limit` bytes.
    std::function<std::string(std::size_t file, std::uint64_t limit)> read;
};

/// An SL1, SL1S, UVJ or GOO file, or a ZIP of PNGs. Null if it is none of them, as a mesh is.
std::unique_ptr<Stack> openStack(std::unique_ptr<SeekableSource> file, const std::string& name,
                                 const settings::Settings& rest);

/// PNGs in natural order, and what an SL1 or a UVJ has beside them. Null if there is no PNG.
std::unique_ptr<Stack> openPngs(Files files, const std::string& name,
                                const settings::Settings& rest);

/// The scene in the middle of the panel.
std::unique_ptr<Stack> drawScene(const slicer::Scene& scene, const settings::Settings& rest);

}  // namespace spinneret::resin
