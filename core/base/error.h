#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace spinneret {

/// Something that a person gave us cannot be used. The message names the cause, the place and,
/// where there is one, the remedy. It is shown as it is in the terminal, the API and the page.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The input is past one of the limits in limits.h.
class LimitError : public InputError {
public:
    using InputError::InputError;
};

/// Inside a catch of InputError: throws it on, of the same kind, with `place` before its message.
[[noreturn]] inline void rethrowWithPlace(const std::string& place) {
    try {
        throw;
    } catch (const LimitError& error) {
        throw LimitError(place + ": " + error.what());
    } catch (const InputError& error) {
        throw InputError(place + ": " + error.what());
    }
}

template <typename Work>
auto withPlace(const std::string& place, const Work& work) {
    try {
        return work();
    } catch (const InputError&) {
        rethrowWithPlace(place);
    }
}

/// Things that a person should know, and that do not stop the work.
using Warnings = std::vector<std::string>;

}  // namespace spinneret
