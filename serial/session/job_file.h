#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "core/text/line_reader.h"

namespace spinneret::serial {

/// A job's file, read line by line from some place on. Its calls throw if it cannot be read.
class JobFile {
public:
    JobFile(std::shared_ptr<SeekableSource> source, const text::ReadPosition& start)
        : source_(std::move(source)), start_(start) {}

    /// Valid until the next call. Nothing at the end.
    std::optional<std::string_view> next();

    /// Just after the line last returned.
    text::ReadPosition position() const {
        return reader_ ? reader_->position() : start_;
    }

    /// Whether one of the next `lines` lines `matches`. It does not move on.
    bool holdsAhead(std::size_t lines, const std::function<bool(std::string_view)>& matches);

private:
    std::shared_ptr<SeekableSource> source_;
    text::ReadPosition start_;
    /// Made by the first read, so that a file that cannot be read fails where the others do.
    std::optional<text::LineReader> reader_;
};

}  // namespace spinneret::serial
