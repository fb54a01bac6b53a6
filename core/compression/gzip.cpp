#include "core/compression/gzip.h"

#include <zlib.h>

#include <new>
#include <vector>

#include "core/compression/damage.h"

namespace spinneret::compression {
namespace {

constexpr int kGzipWrapper = 16;

class Gunzip : public PieceSource {
public:
    Gunzip(std::unique_ptr<ByteSource> source, std::string name)
        : source_(std::move(source)), name_(std::move(name)) {
        if (inflateInit2(&stream_, MAX_WBITS + kGzipWrapper) != Z_OK) {
            throw std::bad_alloc();
        }
    }

    Gunzip(const Gunzip&) = delete;
    Gunzip& operator=(const Gunzip&) = delete;

    ~Gunzip() override {
        inflateEnd(&stream_);
    }

private:
    bool makePiece(std::string& piece) override {
        if (stream_.avail_in == 0) {
            stream_.avail_in = static_cast<uInt>(source_->read(input_));
            stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
        }
        // Zeros after the last member are padding, as from a tape or tar.
        if (betweenMembers_ && (stream_.avail_in == 0 || *stream_.next_in == 0)) {
            return false;
        }
        piece.resize(kPieceBytes);
        stream_.next_out = reinterpret_cast<Bytef*>(piece.data());
        stream_.avail_out = kPieceBytes;
        const int result = inflate(&stream_, Z_NO_FLUSH);
        piece.resize(kPieceBytes - stream_.avail_out);
        betweenMembers_ = result == Z_STREAM_END;
        if (betweenMembers_) {
            inflateReset(&stream_);
        } else if (result == Z_BUF_ERROR) {
            refuseCutOff(name_, "before the end of its gzip data");
        } else if (result != Z_OK) {
            const std::string_view cause = stream_.msg != nullptr ? stream_.msg : "";
            refuseDamaged(name_, cause == "incorrect data check"
                                     ? "its checksum is wrong"
                                     : fmt::format("its gzip data cannot be unpacked ({})", cause));
        }
        return true;
    }

    std::unique_ptr<ByteSource> source_;
    std::string name_;
    std::vector<char> input_ = std::vector<char>(kPieceBytes);
    z_stream stream_{};
    bool betweenMembers_ = false;
};

}  // namespace

std::unique_ptr<ByteSource> openGzip(std::unique_ptr<ByteSource> source, std::string name) {
    return std::make_unique<Gunzip>(std::move(source), std::move(name));
}

}  // namespace spinneret::compression
