#include "core/render/toolpath_stream.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/gcode/job_reader.h"

namespace spinneret::render {
namespace {

constexpr std::string_view kHeader = "SPTP\x01";

/// The bits of a record's first byte. The numbers follow in this order.
enum Field : unsigned {
    Plastic = 1,
    Layer = 2,
    FeatureType = 4,
    Object = 8,
    Feed = 16,
    Flow = 32,
    Height = 64,
    Lean = 128,
};

std::int64_t whole(double value) {
    return std::llrint(std::clamp(value, -1e12, 1e12));
}

class ToolpathWriter {
public:
    ToolpathWriter(ByteSource& gcode, const analysis::Analysis& analysis, ByteSink& sink)
        : reader_(gcode, gcode::startUnder(analysis.extruderRule)),
          objects_(analysis.objects),
          sink_(sink) {}

    void run() {
        sink_.write(kHeader);
        while (const gcode::JobLine* line = reader_.next()) {
            const auto& move = line->effect.move;
            if (line->label.kind != gcode::Label::Kind::None) {
                findObject();
            } else if (move && move->length > 0) {
                // Homing takes the head elsewhere with no move.
                if (micronsOf(move->from) != place_) {
                    writePiece(*line, move->from, false);
                }
                move->forEachPiece(
                    [&](const Vec3& end) { writePiece(*line, end, move->extrudes()); });
            }
        }
        sink_.flush();
    }

private:
    using Microns = std::array<std::int64_t, 3>;

    static std::int64_t leanOf(const Vec3& axis) {
        if (axis.z == 1) {
            return 0;
        }
        const std::int64_t toward = (whole(toDegrees(std::atan2(axis.y, axis.x))) + 360) % 360;
        return 360 * whole(toDegrees(std::acos(axis.z))) + toward;
    }

    Microns micronsOf(const Vec3& onMachine) const {
        const Vec3 point = reader_.head().fromMachine(onMachine);
        return {whole(point.x * 1000), whole(point.y * 1000), whole(point.z * 1000)};
    }

    void findObject() {
        const auto found = std::ranges::find_if(objects_, [&](const analysis::JobObject& object) {
            return reader_.labels().isIn(object.key);
        });
        objectNow_ = found == objects_.end() ? 0 : found - objects_.begin() + 1;
    }

    void writePiece(const gcode::JobLine& line, const Vec3& end, bool plastic) {
        if (++pieces_ > limits::kGeneratedMoves) {
            throw LimitError(
                "The job has more moves than the limit of 200 million for a toolpath.");
        }
        record_.assign(1, static_cast<char>(plastic ? unsigned{Plastic} : 0U));
        if (plastic) {
            putIfChanged(Layer, layer_, static_cast<std::int64_t>(reader_.layers().count()));
            putIfChanged(FeatureType, role_, static_cast<std::int64_t>(reader_.labels().role));
            putIfChanged(Object, object_, objectNow_);
        }
        putIfChanged(Feed, feed_, whole(reader_.state().mmPerMinute));
        if (plastic) {
            const gcode::Move& move = *line.effect.move;
            const std::int64_t flow =
                whole(move.filament * reader_.state().filamentPerE / move.length * 1e4);
            // Rounding in the G-code makes it waver from move to move.
            putIfChanged(Flow, flow_, std::abs(flow - flow_) * 50 > flow_ ? flow : flow_);
        }
        const Microns place = micronsOf(end);
        if (place[2] != place_[2]) {
            announce(Height);
            putSigned(place[2] - place_[2]);
        }
        putIfChanged(Lean, lean_, leanOf(reader_.nozzleAxis()));
        putSigned(place[0] - place_[0]);
        putSigned(place[1] - place_[1]);
        put(line.number - std::exchange(line_, line.number));
        place_ = place;
        sink_.write(record_);
    }

    void announce(Field field) {
        record_.front() = static_cast<char>(static_cast<unsigned char>(record_.front()) | field);
    }

    void putIfChanged(Field field, std::int64_t& last, std::int64_t value) {
        if (std::exchange(last, value) != value) {
            announce(field);
            put(static_cast<std::uint64_t>(value));
        }
    }

    void putSigned(std::int64_t value) {
        put(static_cast<std::uint64_t>(value < 0 ? -2 * value - 1 : 2 * value));
    }

    void put(std::uint64_t value) {
        for (; value >= 0x80; value >>= 7U) {
            record_ += static_cast<char>(value | 0x80U);
        }
        record_ += static_cast<char>(value);
    }

    gcode::JobReader reader_;
    std::span<const analysis::JobObject> objects_;
    BufferedSink sink_;
    std::string record_;
    std::uint64_t pieces_ = 0;
    std::int64_t objectNow_ = 0;

    // As the records so far have left them.
    Microns place_{};
    std::uint64_t line_ = 0;
    std::int64_t layer_ = 0;
    std::int64_t role_ = 0;
    std::int64_t object_ = 0;
    std::int64_t feed_ = 0;
    std::int64_t flow_ = 0;
    std::int64_t lean_ = 0;
};

}  // namespace

void writeToolpath(ByteSource& gcode, const analysis::Analysis& analysis, ByteSink& sink) {
    ToolpathWriter(gcode, analysis, sink).run();
}

}  // namespace spinneret::render
