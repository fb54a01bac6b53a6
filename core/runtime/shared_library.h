#pragma once

namespace spinneret {

/// A library that is loaded when it is first needed, and stays. Linked in the usual way, curl and
/// its like would cost every start several milliseconds and megabytes.
class SharedLibrary {
public:
    /// Throws a MissingLibraryError that names Debian's `package` if it is missing.
    SharedLibrary(const char* file, const char* package);

    template <typename Function>
    Function* find(const char* name) const {
        return reinterpret_cast<Function*>(address(name));
    }

private:
    void* address(const char* name) const;

    void* handle_;
};

}  // namespace spinneret

/// The function `name` of a SharedLibrary, with the type that its header declares.
#define SPINNERET_FIND(library, name) (library).find<decltype(name)>(#name)

/// Declares `member` as that function, in a struct that has a SharedLibrary called `library`.
// NOLINTNEXTLINE(bugprone-macro-parentheses): a declared name takes none.
#define SPINNERET_IMPORT(member, name) decltype(name)* member = SPINNERET_FIND(library, name)
