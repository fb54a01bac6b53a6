#include "core/runtime/shared_library.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include "core/runtime/errors.h"

namespace spinneret {

SharedLibrary::SharedLibrary(const char* file, const char* package)
    : handle_(::dlopen(file, RTLD_NOW | RTLD_LOCAL)) {
    if (handle_ == nullptr) {
        throw MissingLibraryError(
            fmt::format("This needs {}. Install the package {}.", file, package));
    }
}

void* SharedLibrary::address(const char* name) const {
    void* found = ::dlsym(handle_, name);
    if (found == nullptr) {
        throw MissingLibraryError(
            fmt::format("An installed library is too old: it has no {}.", name));
    }
    return found;
}

}  // namespace spinneret
