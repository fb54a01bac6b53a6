#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>

#include "core/gcode/interpreter.h"
#include "core/runtime/clock.h"

namespace spinneret::serial::sim {

/// The planned moves, and what the motors have really done. It knows true positions only, and so
/// outlives a reset. Each move runs at one speed throughout.
class Motors {
public:
    using Observer = std::function<void(const gcode::Move&)>;

    /// What the firmware held before a move, from which it can make that move again.
    struct Origin {
        Vec3 position;
        double extruderPosition = 0;
        double mmPerMinute = 0;
    };

    /// One of the `pieces` of a move. Only an arc has several.
    struct Block {
        gcode::Move move;
        Origin origin;
        Duration duration{};
        std::size_t piece = 0;
        std::size_t pieces = 1;
    };

    explicit Motors(std::size_t capacity) : capacity_(capacity) {}

    /// Carries out the moves that end by `now`. The other members speak of that time.
    void turnUntil(Time now);

    std::size_t freeBlocks() const {
        return capacity_ - planned_.size();
    }

    /// When another block can be added.
    Time roomAt() const {
        return freeBlocks() > 0 ? now_ : planned_.front().end;
    }

    /// When the last planned move ends.
    Time stillAt() const {
        return planned_.empty() ? now_ : planned_.back().end;
    }

    void add(const Block& block) {
        planned_.push_back({block, stillAt() + block.duration});
    }

    /// Prusa-Firmware charges each numbered line that it has run to the newest block.
    void countLine();
    std::int64_t plannedLines() const;

    /// Drops every move. The head stays where it has got to.
    void stop();

    /// Drops every move, and undoes the one in progress, which will be made again.
    std::optional<Origin> rewind();

    /// A move of the firmware's own, with nothing planned. It takes no time and is not observed.
    void place(const Vec3& position) {
        resting_ = position;
    }

    /// Moves the head and all that is planned, as a babystep does.
    void shift(const Vec3& step);

    /// Filament that turns with no move of the job's.
    void feed(double filament) {
        filamentLaid_ += filament;
    }

    Vec3 head() const;

    double filamentLaid() const {
        return filamentLaid_;
    }

    void observe(Observer observer) {
        observer_ = std::move(observer);
    }

private:
    struct Planned {
        Block block;
        Time end;
        std::int64_t lines = 0;
    };

    /// How much of the move in progress is done, from 0 to 1.
    double shareDone() const;

    std::size_t capacity_;
    std::deque<Planned> planned_;
    Time now_;
    Vec3 resting_;
    double filamentLaid_ = 0;
    Observer observer_;
};

}  // namespace spinneret::serial::sim
