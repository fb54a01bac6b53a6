#include "server/fleet/preparation.h"

#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/generator/generator.h"
#include "core/settings/config.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"
#include "server/fleet/upload.h"

namespace spinneret::fleet {
namespace {

constexpr std::size_t kHeadBytes = 65'536;

void requireWanted(const std::stop_token& stop) {
    if (stop.stop_requested()) {
        throw InputError("The job was cancelled.");
    }
}

class StoppableSource : public ByteSource {
public:
    StoppableSource(const fs::path& path, std::stop_token stop)
        : file_(path), stop_(std::move(stop)) {}

    std::size_t read(std::span<char> buffer) override {
        requireWanted(stop_);
        return file_.read(buffer);
    }

private:
    FileSource file_;
    std::stop_token stop_;
};

/// Takes the G-code of one job, up to the limit on its size.
class JobFile : public ByteSink {
public:
    JobFile(const fs::path& path, std::stop_token stop) : file_(path), stop_(std::move(stop)) {}

    void write(std::string_view bytes) override {
        requireWanted(stop_);
        size_ += bytes.size();
        if (size_ > limits::kJobBytes) {
            throw LimitError(fmt::format("The G-code would be larger than the limit of {}.",
                                         text::formatBytes(limits::kJobBytes)));
        }
        file_.write(bytes);
    }

    void commit() {
        file_.commitDurably();
    }

private:
    AtomicFile file_;
    std::stop_token stop_;
    std::uint64_t size_ = 0;
};

std::string readHead(const fs::path& path) {
    FileSource file(path);
    return readUpTo(file, kHeadBytes);
}

generator::Plan makePlan(const fs::path& folder, const store::Recipe& recipe,
                         const std::optional<MachineLimits>& machine, Warnings& warnings) {
    generator::Inputs inputs;
    for (const auto& [role, name] : recipe.inputNames) {
        inputs[role] = {name, readWhole(folder / role, inputLimit(role))};
    }
    const generator::Generator& generator = generator::findGenerator(recipe.generator);
    settings::Settings settings(generator.scope());
    for (const char* role : {"config", "settings"}) {
        if (const auto file = inputs.find(role); file != inputs.end()) {
            settings.apply(settings::readConfig(file->second), warnings);
        }
    }
    if (machine) {
        settings.fitTo(*machine, warnings);
    }
    return {generator, std::move(settings), inputs, warnings};
}

void checkReadyFile(const fs::path& path, const std::string& name) {
    std::string head = readHead(path);
    const bool whole = head.size() < kHeadBytes;
    if (const auto encoding = text::detectWideEncoding(head)) {
        if (!whole) {
            return;
        }
        head = text::decode({name, head});
    }
    gcode::requireGcodeStart(head, whole, name);
}

}  // namespace

fs::path gcodePath(const fs::path& folder, const store::Recipe& recipe) {
    return folder / (recipe.generator.empty() ? kReadyRole : "generated.gcode");
}

std::optional<MachineLimits> checkInputs(const fs::path& folder, const store::Recipe& recipe,
                                         std::span<const MachineLimits> machines) {
    Warnings ignored;
    if (recipe.generator.empty()) {
        checkReadyFile(gcodePath(folder, recipe), recipe.inputNames.at(kReadyRole));
        return std::nullopt;
    }
    if (machines.empty()) {
        makePlan(folder, recipe, std::nullopt, ignored);
        return std::nullopt;
    }
    try {
        makePlan(folder, recipe, machines.front(), ignored);
        return machines.front();
    } catch (const InputError&) {
        if (machines.size() == 1) {
            throw;
        }
    }
    return checkInputs(folder, recipe, machines.subspan(1));
}

gcode::Analysis prepare(const fs::path& folder, const store::Recipe& recipe,
                        const std::optional<MachineLimits>& machine, const std::stop_token& stop) {
    const fs::path path = gcodePath(folder, recipe);
    const bool ready = recipe.generator.empty();
    const std::string name = ready ? recipe.inputNames.at(kReadyRole) : "The generated G-code";
    Warnings warnings;
    if (!ready) {
        const generator::Plan plan = makePlan(folder, recipe, machine, warnings);
        JobFile file(path, stop);
        plan.writeGcode(file);
        file.commit();
    } else if (const auto encoding = text::detectWideEncoding(readHead(path))) {
        StoppableSource wide(path, stop);
        JobFile file(path, stop);
        text::transcode(wide, *encoding, file, name);
        file.commit();
    }

    StoppableSource source(path, stop);
    gcode::Analysis analysis = gcode::analyze(source, name);
    for (std::string& warning : warnings) {
        analysis.findings.push_back({gcode::Level::Warning, 0, std::move(warning)});
    }
    return analysis;
}

}  // namespace spinneret::fleet
