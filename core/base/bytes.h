#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace spinneret {

/// How much is read or written at a time.
inline constexpr std::size_t kPieceBytes = 65'536;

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
    virtual std::uint64_t size() const = 0;
};

/// A source that makes its bytes in pieces of its own size.
class PieceSource : public ByteSource {
public:
    std::size_t read(std::span<char> buffer) final;

private:
    /// Fills `piece`, which comes empty and may stay so. Returns false at the end.
    virtual bool makePiece(std::string& piece) = 0;

    std::string piece_;
    std::size_t taken_ = 0;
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

    std::uint64_t size() const override {
        return bytes_.size();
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

/// Collects small writes into pieces. What is not flushed is lost.
class BufferedSink : public ByteSink {
public:
    /// `sink` must outlive this one.
    explicit BufferedSink(ByteSink& sink) : sink_(sink) {}

    void write(std::string_view bytes) override;
    void writeLine(std::string_view line);
    void flush();

private:
    ByteSink& sink_;
    std::string buffer_;
};

/// Up to `limit` bytes from where `source` stands.
std::string readUpTo(ByteSource& source, std::size_t limit);

void copyAll(ByteSource& source, ByteSink& sink);

/// A small file held whole, with the name that messages call it by.
struct NamedBytes {
    std::string name;
    std::string bytes;
};

}  // namespace spinneret
