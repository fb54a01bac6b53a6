#include "server/cli/generating.h"
#include "server/cli/subcommands.h"

namespace spinneret::cli {

void runPipe(Arguments& arguments) {
    Generating job;
    job.declare(arguments, "The G-code file (else standard output)");
    arguments.parse();
    writePlan(job.plan("pipe", job.loadSettings("pipe")), job.output);
}

}  // namespace spinneret::cli
