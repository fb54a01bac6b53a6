#include "server/cli/output.h"

#include <fcntl.h>

#include "core/base/error.h"
#include "core/runtime/files.h"

namespace spinneret::cli {

void requireNotOutput(const std::string& input, const std::string& output) {
    if (std::error_code ignored; fs::equivalent(input, output, ignored)) {
        throw InputError(input + " is an input, and -o would replace it. Name another output.");
    }
}

void writeOutput(const std::string& output, const std::function<void(ByteSink&)>& produce) {
    if (output.empty() || output == "-") {
        DescriptorSink sink(STDOUT_FILENO, "standard output");
        produce(sink);
    } else if (fs::exists(output) && !fs::is_regular_file(output)) {
        // A device or a pipe, such as /dev/null, must be written to and not replaced.
        const FileDescriptor device(::open(output.c_str(), O_WRONLY | O_CLOEXEC));
        if (!device) {
            throw InputError("cannot write " + output + ": " + describeErrno());
        }
        DescriptorSink sink(device.get(), output);
        produce(sink);
    } else {
        AtomicFile file(fs::is_symlink(output) ? fs::weakly_canonical(output) : fs::path(output));
        produce(file);
        file.commit();
    }
}

}  // namespace spinneret::cli
