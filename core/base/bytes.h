#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace spinneret {

/// Bytes read in pieces, so that memory does not grow with the job.
class ByteSource {
public:
    virtual ~ByteSource() = default;

    /// Fills the start of `buffer` and returns how much it filled: 0 only at the end.
    virtual std::size_t read(std::span<char> buffer) = 0;
};

class SeekableSource : public ByteSource {
public:
    virtual void seek(std::uint64_t offset) = 0;
};

/// Bytes written in pieces. A sink stops its writer by throwing.
class ByteSink {
public:
    virtual ~ByteSink() = default;
    virtual void write(std::string_view bytes) = 0;
};

class StringSource : public SeekableSource {
public:
    explicit StringSource(std::string bytes) : bytes_(std::move(bytes)) {}

    std::size_t read(std::span<char> buffer) override {
        const std::size_t count = bytes_.copy(buffer.data(), buffer.size(), position_);
        position_ += count;
        return count;
    }

    void seek(std::uint64_t offset) override {
        position_ = static_cast<std::size_t>(std::min<std::uint64_t>(offset, bytes_.size()));
    }

private:
    std::string bytes_;
    std::size_t position_ = 0;
};

class StringSink : public ByteSink {
public:
    void write(std::string_view bytes) override {
        bytes_ += bytes;
    }

    const std::string& bytes() const {
        return bytes_;
    }

private:
    std::string bytes_;
};

/// A small file held whole, with the name that messages call it by.
struct NamedBytes {
    std::string name;
    std::string bytes;
};

}  // namespace spinneret
