#include "serial/session/job_file.h"

namespace spinneret::serial {

std::optional<std::string_view> JobFile::next() {
    if (!reader_) {
        source_->seek(start_.offset);
        reader_.emplace(*source_, start_);
    }
    return reader_->next();
}

bool JobFile::holdsAhead(std::size_t lines, const std::function<bool(std::string_view)>& matches) {
    const text::ReadPosition here = position();
    bool found = false;
    for (; lines > 0 && !found; --lines) {
        const auto line = next();
        if (!line) {
            break;
        }
        found = matches(*line);
    }
    start_ = here;
    reader_.reset();
    return found;
}

}  // namespace spinneret::serial
