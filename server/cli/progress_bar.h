#pragma once

#include <string>

namespace spinneret::cli {

/// Shows progress on standard error: one redrawn line on a terminal, and a line for each tenth or
/// change of state in a log.
class ProgressBar {
public:
    ProgressBar();
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar();

    /// `details` changes all the time, and never causes a line in a log by itself.
    void show(double fraction, const std::string& state, const std::string& details);

private:
    bool terminal_;
    std::string shownState_;
    int shownTenths_ = -1;
};

/// "1 h 05 min", "3 min 20 s".
std::string formatDuration(double seconds);

}  // namespace spinneret::cli
