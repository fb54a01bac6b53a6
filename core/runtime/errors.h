#pragma once

#include <stdexcept>

namespace spinneret {

/// The disk is down to the room that is kept free for running prints.
class DiskReserveError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A library that is loaded on its first use is not installed, or is too old.
class MissingLibraryError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace spinneret
