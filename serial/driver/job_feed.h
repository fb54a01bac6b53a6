#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "core/base/bytes.h"
#include "core/gcode/line_reader.h"

namespace spinneret::serial {

/// The commands of one job, read from its file as the printer asks for them.
class JobFeed {
public:
    JobFeed(std::int64_t id, std::shared_ptr<ByteSource> source)
        : id_(id), source_(std::move(source)), reader_(*source_) {}

    std::int64_t id() const {
        return id_;
    }

    /// Puts the next command into `command`, or returns false at the end. Throws if the file
    /// cannot be read.
    bool next(std::string& command);

    std::uint64_t lineNumber() const {
        return reader_.lineNumber();
    }

private:
    std::int64_t id_;
    std::shared_ptr<ByteSource> source_;
    gcode::LineReader reader_;
};

}  // namespace spinneret::serial
