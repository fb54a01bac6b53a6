#pragma once

#include <string>
#include <vector>

namespace spinneret::cli {

class Arguments;

/// Runs the subcommand that `arguments` starts with, and returns the exit code.
int run(const std::vector<std::string>& arguments);

// One file each. A failure is thrown, and run() prints it.
void runServe(Arguments& arguments);
void runKey(Arguments& arguments);
void runImportOctoPrint(Arguments& arguments);
void runUser(Arguments& arguments);
void runSpin(Arguments& arguments);
void runPipe(Arguments& arguments);
void runExample(Arguments& arguments);
void runRest(Arguments& arguments);
void runBackup(Arguments& arguments);
void runRestore(Arguments& arguments);
void runDoctor(Arguments& arguments);
void runHole(Arguments& arguments);
void runSlice(Arguments& arguments);
void runRecipe(Arguments& arguments);
void runAnalyze(Arguments& arguments);
void runRender(Arguments& arguments);
void runWeld(Arguments& arguments);
void runSettings(Arguments& arguments);
void runPrint(Arguments& arguments);
void runOpenApi(Arguments& arguments);
void runSim(Arguments& arguments);

}  // namespace spinneret::cli
