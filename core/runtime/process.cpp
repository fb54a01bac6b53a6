#include "core/runtime/process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <csignal>
#include <fstream>
#include <system_error>
#include <thread>

#include "core/runtime/files.h"
#include "core/text/strings.h"

namespace spinneret {
namespace {

constexpr std::chrono::milliseconds kPollInterval{10};
constexpr std::uint64_t kQuotedBytes = 300;

/// Returns 0, or the number of the error.
int spawn(const Program& program, const fs::path& log, pid_t& child) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log.c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    // It must hold no printer's port and no client's socket.
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    posix_spawn_file_actions_addchdir_np(&files, program.folder.c_str());

    sigset_t all;
    sigset_t none;
    sigfillset(&all);
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setsigmask(&attributes, &none);
    constexpr short kSignalFlags = POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK;
    constexpr short kWithOwnGroup = kSignalFlags | POSIX_SPAWN_SETPGROUP;
    posix_spawnattr_setflags(&attributes, program.sharesGroup ? kSignalFlags : kWithOwnGroup);

    std::vector<std::string> words = program.words;
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    const int error =
        posix_spawnp(&child, arguments.front(), &files, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

/// It stays a zombie, so that its number still names its group.
bool hasEnded(pid_t child) {
    siginfo_t info{};
    return ::waitid(P_PID, static_cast<id_t>(child), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           info.si_pid != 0;
}

std::uint64_t residentBytesOf(pid_t process) {
    std::uint64_t mappedPages = 0;
    std::uint64_t residentPages = 0;
    std::ifstream(fmt::format("/proc/{}/statm", process)) >> mappedPages >> residentPages;
    std::uint64_t bytes = residentPages * static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE));
    std::ifstream children(fmt::format("/proc/{0}/task/{0}/children", process));
    for (pid_t child = 0; children >> child;) {
        bytes += residentBytesOf(child);
    }
    return bytes;
}

}  // namespace

std::string logTailOf(const Program& program) {
    FileSource file(program.log());
    file.seek(file.size() - std::min(file.size(), kQuotedBytes));
    const std::string tail = readUpTo(file, kQuotedBytes);
    std::string_view lines = text::trim(tail);
    if (file.size() > kQuotedBytes && text::contains(lines, "\n")) {
        // It starts in the middle of a line.
        text::takeUntil(lines, '\n');
    }
    const std::string words = text::printable(text::trim(lines));
    return words.empty() ? "." : ": " + words;
}

std::optional<std::string> runProgram(const Program& program, const std::stop_token& stop) {
    const fs::path log = program.log();
    pid_t child = 0;
    if (const int error = spawn(program, log, child); error != 0) {
        return fmt::format("cannot be started: {}.", std::generic_category().message(error));
    }
    const rlimit fileSize{program.largestFile, program.largestFile};
    ::prlimit(child, RLIMIT_FSIZE, &fileSize, nullptr);

    const auto deadline = std::chrono::steady_clock::now() + program.timeLimit;
    while (!hasEnded(child) && !stop.stop_requested() &&
           std::chrono::steady_clock::now() < deadline) {
        std::this_thread::sleep_for(kPollInterval);
        if (program.whileRunning) {
            program.whileRunning(residentBytesOf(child));
        }
    }
    const bool ended = hasEnded(child);
    ::kill(program.sharesGroup ? child : -child, SIGKILL);
    int status = 0;
    TEMP_FAILURE_RETRY(::waitpid(child, &status, 0));
    if (!ended) {
        return stop.stop_requested()
                   ? "was stopped."
                   : fmt::format("did not end within {} s.", program.timeLimit.count());
    }
    if (WIFSIGNALED(status)) {
        return fmt::format("was ended by signal {}{}", WTERMSIG(status), logTailOf(program));
    }
    if (WEXITSTATUS(status) != 0) {
        return fmt::format("failed with the exit code {}{}", WEXITSTATUS(status),
                           logTailOf(program));
    }
    return std::nullopt;
}

}  // namespace spinneret
