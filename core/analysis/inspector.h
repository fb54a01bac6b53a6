#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/analysis/finding.h"
#include "core/analysis/metadata.h"
#include "core/gcode/cold_extrusion.h"
#include "core/gcode/job_reader.h"

namespace spinneret::analysis {

/// Finds what is wrong with a job on any printer, as the job is read. Each kind of fault is
/// reported at its first line only.
class Inspector {
public:
    /// `feedsNew` says that the line pushes filament further than it has been before.
    void read(const gcode::JobLine& line, const gcode::MachineState& state, bool feedsNew);

    /// `summaryLine` is the last line of the slicer's own header or trailer.
    std::vector<Finding> finish(const Metadata& metadata, std::uint64_t summaryLine);

    std::uint64_t foreignLines() const {
        return foreignLines_;
    }

private:
    enum class Fault {
        TooLong,
        Template,
        Exponent,
        Optional,
        BadArc,
        BelowBed,
        LongExtrusion,
        OtherFirmware,
        HostCommand,
        UnhomedTravel,
        UnhomedPrinting,
        Cold,
        Unawaited,
        Collision,
    };

    void readCollision(const gcode::JobLine& line);
    void readCommand(const gcode::JobLine& line);
    void readSyntax(const gcode::JobLine& line);
    void readMove(const gcode::JobLine& line, const gcode::MachineState& state);
    void readForeign(const gcode::JobLine& line);
    void requireHeat(std::uint64_t line, const gcode::MachineState& state);
    void findCut(const Metadata& metadata, std::uint64_t summaryLine);
    bool isReported(Fault fault) const;
    /// Also notes that it is reported now.
    bool isFirst(Fault fault);
    std::string macroHint() const;

    std::vector<Finding> findings_;
    std::uint32_t reported_ = 0;
    std::uint64_t foreignLines_ = 0;
    std::string firstMacro_;
    std::array<bool, 3> homed_{};
    gcode::ColdExtrusionCheck nozzles_;
    std::uint64_t lastLine_ = 0;
    std::uint64_t lastExtrusionLine_ = 0;
    /// Of the last thing that only end code does.
    std::uint64_t lastEndingLine_ = 0;
};

}  // namespace spinneret::analysis
