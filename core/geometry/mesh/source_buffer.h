#pragma once

#include <streambuf>
#include <vector>

#include "core/base/bytes.h"

namespace spinneret::mesh {

/// A source for readers that go byte by byte.
class SourceBuffer : public std::streambuf {
public:
    explicit SourceBuffer(ByteSource& source) : source_(source) {}

private:
    int_type underflow() override {
        const std::size_t count = source_.read(piece_);
        setg(piece_.data(), piece_.data(), piece_.data() + count);
        return count == 0 ? traits_type::eof() : traits_type::to_int_type(piece_.front());
    }

    ByteSource& source_;
    std::vector<char> piece_ = std::vector<char>(kPieceBytes);
};

}  // namespace spinneret::mesh
