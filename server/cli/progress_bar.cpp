#include "server/cli/progress_bar.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "core/text/strings.h"

namespace spinneret::cli {

ProgressBar::ProgressBar() : terminal_(::isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
    if (terminal_ && shownTenths_ >= 0) {
        std::cerr << '\n';
    }
}

void ProgressBar::show(double fraction, const std::string& state, const std::string& details) {
    constexpr std::size_t kWidth = 20;
    fraction = std::clamp(fraction, 0.0, 1.0);
    const int tenths = static_cast<int>(fraction * 10);
    if (!terminal_ && tenths == shownTenths_ && state == shownState_) {
        return;
    }
    shownTenths_ = tenths;
    shownState_ = state;
    const std::string filled(static_cast<std::size_t>(fraction * kWidth), '#');
    const std::string line =
        text::printable(fmt::format("[{:-<{}}] {:3}% {}  {}", filled, kWidth,
                                    static_cast<int>(fraction * 100), state, details));
    // With wrapping off, a line wider than the terminal still redraws in place.
    std::cerr << (terminal_ ? fmt::format("\r\033[?7l{}\033[K\033[?7h", line) : line + '\n');
}

std::string formatDuration(double seconds) {
    const auto whole = static_cast<long long>(std::clamp(seconds, 0.0, 1e12));
    if (whole >= 3600) {
        return fmt::format("{} h {:02} min", whole / 3600, whole % 3600 / 60);
    }
    return fmt::format("{} min {:02} s", whole / 60, whole % 60);
}

}  // namespace spinneret::cli
