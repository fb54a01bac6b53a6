#include "core/base/bytes.h"

#include <vector>

namespace spinneret {

std::size_t PieceSource::read(std::span<char> buffer) {
    while (taken_ == piece_.size()) {
        piece_.clear();
        taken_ = 0;
        if (!makePiece(piece_)) {
            break;
        }
    }
    const std::size_t count = piece_.copy(buffer.data(), buffer.size(), taken_);
    taken_ += count;
    return count;
}

void BufferedSink::write(std::string_view bytes) {
    buffer_ += bytes;
    if (buffer_.size() >= kPieceBytes) {
        flush();
    }
}

void BufferedSink::writeLine(std::string_view line) {
    buffer_ += line;
    write("\n");
}

void BufferedSink::flush() {
    sink_.write(buffer_);
    buffer_.clear();
}

std::string readUpTo(ByteSource& source, std::size_t limit) {
    std::string bytes;
    while (bytes.size() < limit) {
        const std::size_t filled = bytes.size();
        bytes.resize(std::min(limit, filled + kPieceBytes));
        bytes.resize(filled + source.read(std::span(bytes).subspan(filled)));
        if (bytes.size() == filled) {
            break;
        }
    }
    return bytes;
}

void copyAll(ByteSource& source, ByteSink& sink) {
    std::vector<char> piece(kPieceBytes);
    while (const std::size_t count = source.read(piece)) {
        sink.write({piece.data(), count});
    }
}

}  // namespace spinneret
