#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace spinneret::serial {

/// The XOR of every byte.
int checksum(std::string_view bytes);

/// Appends `N<number> <command>*<checksum>` and a line end.
void appendFramed(std::string& out, std::int64_t number, std::string_view command);

/// M118 makes the firmware print a text. If that text would read as a reply, such as `ok`, this
/// marks it so that it does not.
void defuseEcho(std::string& command);

/// Cuts the bytes from a printer into lines.
class LineSplitter {
public:
    /// Calls `onLine` for each line that `bytes` completes.
    template <typename Handler>
    void feed(std::string_view bytes, const Handler& onLine) {
        for (const char c : bytes) {
            if (c != '\n' && c != '\r') {
                if (line_.size() < kLongestLine) {
                    line_ += c;
                }
            } else if (!line_.empty()) {
                onLine(std::string_view(line_));
                line_.clear();
            }
        }
    }

private:
    /// A wrong baud rate gives endless noise with no line end.
    static constexpr std::size_t kLongestLine = 1024;

    std::string line_;
};

}  // namespace spinneret::serial
