// The least that any host can do: write a line, and read its `ok`. What this costs is the kernel's
// and the machine's share of streaming. Usage: bare_host PORT LINES
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <string_view>

int main(int argc, char** argv) {
    constexpr std::string_view kLine = "G1 X60.000 Y50.000 E12345.678\n";
    const int port = argc == 3 ? ::open(argv[1], O_RDWR | O_NOCTTY) : -1;
    if (port < 0) {
        return 1;
    }
    std::array<char, 256> reply{};
    for (long left = std::atol(argv[2]); left > 0; --left) {
        if (::write(port, kLine.data(), kLine.size()) < 0 ||
            ::read(port, reply.data(), reply.size()) <= 0) {
            return 1;
        }
    }
    return 0;
}
