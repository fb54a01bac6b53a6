#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/gcode/job_reader.h"

namespace spinneret::analysis {

/// One of the things that a job prints.
struct JobObject {
    gcode::ObjectKey key = 0;
    std::string name;
    Box bounds;
    /// Of its first and last plastic.
    std::uint64_t firstLine = 0;
    std::uint64_t lastLine = 0;
    /// The job's time that is spent on it.
    double seconds = 0;
};

/// Lists a job's objects as it is read.
class ObjectFinder {
public:
    static constexpr std::size_t kMostObjects = 1000;

    /// `seconds` is the time that the line adds to the job.
    void read(const gcode::JobLine& line, const gcode::Labels& labels, double seconds);

    /// Those with plastic, in the order of their first labels. M486 wins over comments.
    std::vector<JobObject> finish() const;

private:
    /// The objects that are labelled in one of the two ways.
    struct List {
        std::vector<JobObject> objects;
        std::map<gcode::ObjectKey, std::size_t> places;
        JobObject* current = nullptr;

        void enter(gcode::ObjectKey key, std::string_view name);
    };

    void readLabel(const gcode::Label& label);

    List numbered_;
    List commented_;
    std::string nextName_;
};

}  // namespace spinneret::analysis
