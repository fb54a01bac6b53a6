#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace spinneret::http {

struct Part {
    std::string name;
    /// Absent for a plain field.
    std::optional<std::string> fileName;
};

class PartHandler {
public:
    virtual ~PartHandler() = default;
    virtual void beginPart(const Part& part) = 0;
    virtual void writePart(std::string_view bytes) = 0;
    virtual void endPart() = 0;
};

/// Reads `multipart/form-data` in pieces of any size, holding back only a few bytes.
/// A broken body throws Problem.
class MultipartReader {
public:
    /// `contentType` is the request's header. `handler` must outlive the reader.
    MultipartReader(std::string_view contentType, PartHandler& handler);

    void write(std::string_view bytes);

    /// Throws unless the closing boundary has come.
    void finish() const;

private:
    enum class State { Preamble, AfterBoundary, Headers, Content, Finished };

    /// Each takes what it can from `rest`, and returns whether to go on.
    bool readContent(std::string_view& rest);
    bool readAfterBoundary(std::string_view& rest);
    bool readHeaders(std::string_view& rest);

    PartHandler& handler_;
    std::string delimiter_;
    /// The first boundary needs no line end before it, so one is supplied.
    std::string pending_ = "\r\n";
    State state_ = State::Preamble;
    std::string partName_;
};

}  // namespace spinneret::http
