#include <fmt/core.h>

#include <string>
#include <vector>

#include "core/gcode/job_reader.h"
#include "core/postprocess/arc_fit.h"
#include "core/postprocess/postprocess.h"
#include "core/text/numbers.h"

namespace spinneret::postprocess {
namespace {

constexpr std::size_t kFewestMoves = 3;
/// Bounds the memory, and the time that a move can cost.
constexpr std::size_t kLongestRun = 4096;
constexpr std::size_t kLongestWeldedLine = 400;

std::string decimal(double value) {
    return text::formatDecimal(value, 5);
}

class Welder {
public:
    Welder(ByteSource& gcode, ByteSink& sink, double tolerance, gcode::KnownRule rule)
        : reader_(gcode, gcode::startUnder(rule)),
          sink_(sink),
          tolerance_(tolerance),
          rule_(rule) {}

    WeldCount run() {
        while (const gcode::JobLine* line = reader_.next()) {
            const bool weldable = isWeldable(*line) && !isDisputed(*line);
            if (!weldable || !continuesRun(*line->effect.move)) {
                finishRun();
            }
            if (weldable) {
                addToRun(*line);
            } else {
                sink_.writeLine(line->text);
            }
            wasLocated_ = reader_.state().located;
        }
        finishRun();
        sink_.flush();
        return count_;
    }

private:
    /// What is needed to write a move again, or an arc that ends with it.
    struct Written {
        std::string text;
        double extruderPosition = 0;
        bool setsFeed = false;
    };

    /// The start must be known, or an arc's centre would land elsewhere.
    bool isWeldable(const gcode::JobLine& line) const {
        const gcode::MachineState& state = reader_.state();
        const auto& move = line.effect.move;
        return move && line.command.number() <= 1 && line.command.hasOnly("XYZEF") &&
               (move->from.x != move->to.x || move->from.y != move->to.y) && move->filament >= 0 &&
               !state.relativeMoves && !state.inches && wasLocated_[0] && wasLocated_[1] &&
               (wasLocated_[2] || !line.command.has('Z')) && line.text.size() <= kLongestWeldedLine;
    }

    /// An arc that feeds nothing has no E, and would hide that another firmware feeds there.
    bool isDisputed(const gcode::JobLine& line) const {
        return line.command.has('E') && gcode::dissenterIn(reader_.state()) &&
               (!rule_ || line.extrusion() == nullptr);
    }

    bool continuesRun(const gcode::Move& move) const {
        return !moves_.empty() && moves_.size() < kLongestRun &&
               reader_.state().mmPerMinute == feed_ &&
               (move.filament > 0) == (path_.back().filament > 0);
    }

    void addToRun(const gcode::JobLine& line) {
        const gcode::MachineState& state = reader_.state();
        if (moves_.empty()) {
            path_.push_back({line.effect.move->from + state.shift});
            feed_ = state.mmPerMinute;
            relativeExtrusion_ = state.relativeExtrusion;
        }
        path_.push_back({state.position, line.effect.move->filament});
        moves_.push_back({std::string(line.text), state.extruderPosition, line.command.has('F')});
    }

    void finishRun() {
        for (std::size_t first = 0; first < moves_.size();) {
            first += writeFrom(first);
        }
        moves_.clear();
        path_.clear();
    }

    /// Writes the longest arc that is found from `first`, or else that move. Returns how many moves
    /// it has taken. The search doubles and then halves, so a long run costs no more than it must.
    std::size_t writeFrom(std::size_t first) {
        const std::size_t left = moves_.size() - first;
        std::optional<FittedArc> best;
        std::size_t fitting = kFewestMoves - 1;
        std::size_t failing = left + 1;
        while (fitting + 1 < failing) {
            const std::size_t next = best ? std::min(2 * fitting, left) : kFewestMoves;
            const std::size_t count = failing > left ? next : (fitting + failing) / 2;
            if (const auto arc = fitArc(std::span(path_).subspan(first, count + 1), tolerance_)) {
                best = arc;
                fitting = count;
            } else {
                failing = count;
            }
        }
        if (best && writeArc(*best, first, fitting)) {
            return fitting;
        }
        sink_.writeLine(moves_[first].text);
        return 1;
    }

    /// Returns false if the line would be too long for Marlin.
    bool writeArc(const FittedArc& arc, std::size_t first, std::size_t count) {
        const Vec3& end = path_[first + count].place;
        std::string line =
            fmt::format("G{} X{} Y{}", arc.clockwise ? 2 : 3, decimal(end.x), decimal(end.y));
        if (end.z != path_[first].place.z) {
            line += " Z" + decimal(end.z);
        }
        line += fmt::format(" I{} J{}", decimal(arc.i), decimal(arc.j));
        double filament = 0;
        for (const Waypoint& point : std::span(path_).subspan(first + 1, count)) {
            filament += point.filament;
        }
        if (filament > 0) {
            line += " E" + decimal(relativeExtrusion_ ? filament
                                                      : moves_[first + count - 1].extruderPosition);
        }
        if (moves_[first].setsFeed) {
            line += " F" + decimal(feed_);
        }
        if (line.size() > gcode::kLongestCommand) {
            return false;
        }
        sink_.writeLine(line);
        count_.moves += count;
        ++count_.arcs;
        return true;
    }

    gcode::JobReader reader_;
    BufferedSink sink_;
    double tolerance_;
    gcode::KnownRule rule_;
    WeldCount count_;
    std::array<bool, 3> wasLocated_{};

    // The run: moves in a row at one feed, that all lay plastic or all lay none.
    std::vector<Written> moves_;
    /// Its start, and then the end of each move, in the job's coordinates.
    std::vector<Waypoint> path_;
    double feed_ = 0;
    bool relativeExtrusion_ = false;
};

}  // namespace

WeldCount weld(ByteSource& gcode, ByteSink& sink, double tolerance, gcode::KnownRule rule) {
    return Welder(gcode, sink, tolerance, rule).run();
}

}  // namespace spinneret::postprocess
