// Everything that reads G-code text. Any failure other than an InputError is a finding.
#include <cmath>
#include <cstdlib>

#include "core/analysis/checks.h"
#include "core/base/error.h"
#include "core/postprocess/postprocess.h"
#include "core/render/job_image.h"
#include "core/render/toolpath_stream.h"

using namespace spinneret;

namespace {

void require(bool condition) {
    if (!condition) {
        std::abort();
    }
}

/// Whatever a line holds, what goes to a printer is one short line that is safe to frame.
void checkCleaning(const std::string& text) {
    StringSource source(text);
    gcode::JobReader reader(source);
    while (const gcode::JobLine* line = reader.next()) {
        if (line->kind == gcode::LineKind::Command) {
            require(line->cleaned.size() <= gcode::kLongestCommand);
            require(line->cleaned.find_first_of("\r\n;*\\") == std::string::npos);
        }
    }
}

void readEveryWay(const std::string& text) {
    motion::Limits limits;
    limits.readReport(text.substr(0, text.find('\n')));
    StringSource source(text);
    const auto rewound = [&]() -> StringSource& {
        source.seek(0);
        return source;
    };
    const analysis::Analysis analysis = analysis::analyze(source, "job", limits);
    require(std::isfinite(analysis.seconds) && analysis.seconds >= 0);
    require(std::isfinite(analysis.filamentMm));
    analysis::check(analysis, {{.nozzle = 0.4}, true, "PLA", 1, false});
    render::drawJob(rewound(), analysis, {16, 16});
    StringSink sink;
    render::writeToolpath(rewound(), analysis, sink);
    postprocess::weld(rewound(), sink, 0.05);
    postprocess::flattenArcs(rewound(), sink);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string text(reinterpret_cast<const char*>(data), size);
    checkCleaning(text);
    try {
        readEveryWay(text);
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
