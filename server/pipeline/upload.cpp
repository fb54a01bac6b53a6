#include "server/pipeline/upload.h"

#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/registry/registry.h"
#include "core/text/strings.h"
#include "server/model/file_names.h"

namespace spinneret::pipeline {
namespace {

bool isRepeatable(std::string_view role) {
    return role == "model" || role == "modifier";
}

}  // namespace

std::string numberedRole(std::string_view role, std::size_t index) {
    return index == 0 ? std::string(role) : fmt::format("{}{}", role, index + 1);
}

std::uint64_t inputLimit(std::string_view role) {
    if (role == kReadyRole) {
        return limits::kJobBytes;
    }
    if (role == "profile") {
        return limits::kProfileBytes;
    }
    if (role == "config" || role == "settings" || role == "presets" || role == "plan") {
        return limits::kConfigBytes;
    }
    if (role == "start" || role == "end") {
        return limits::kScriptBytes;
    }
    if (isRepeatable(role)) {
        return limits::kModelBytes;
    }
    throw InputError(
        fmt::format("A job has no part {}. Send file (G-code), or model or profile with an "
                    "optional config, start and end.",
                    text::quote(role)));
}

void Upload::begin(const std::string& kind, std::string_view name) {
    limit_ = inputLimit(kind);
    std::string role = kind;
    for (std::size_t index = 1; isRepeatable(kind) && names_.contains(role); ++index) {
        if (index == limits::kModelsInJob) {
            throw LimitError(fmt::format("The upload has more parts named {} than the limit of {}.",
                                         kind, index));
        }
        role = numberedRole(kind, index);
    }
    // Some browsers send a whole path.
    const std::string shown = cleanName(name.substr(name.find_last_of("/\\") + 1));
    if (!names_.emplace(role, shown.empty() ? role : shown).second) {
        throw InputError(
            fmt::format("The upload has two parts named {}. Send one job at a time.", role));
    }
    sentNames_[role] = shown.empty() ? role : cleanName(name);
    file_ = std::make_unique<AtomicFile>(folder() / role);
    role_ = role;
    bytes_ = 0;
}

void Upload::write(std::string_view bytes) {
    bytes_ += bytes.size();
    if (bytes_ > limit_) {
        throw LimitError(fmt::format("{} is larger than the limit of {} for a job's {}.",
                                     names_.at(role_), text::formatBytes(limit_), role_));
    }
    requireRoom(folder(), reserveBytes_);
    file_->write(bytes);
}

void Upload::end() {
    file_->commit();
    file_.reset();
}

void Upload::add(const std::string& role, std::string_view name, std::string_view content) {
    begin(role, name);
    write(content);
    end();
}

void Upload::link(const std::string& role, const fs::path& path) {
    fs::create_symlink(fs::absolute(path), folder() / role);
    names_[role] = cleanName(path.string());
}

void Upload::share(const std::string& role, const std::string& name, const fs::path& path) {
    linkOrCopy(path, folder() / role);
    names_[role] = name;
}

JobInputs Upload::inputs(std::string_view generator) const {
    if (names_.contains(kReadyRole)) {
        if (names_.size() > 1 || !generator.empty()) {
            throw InputError(
                "Ready G-code is printed as it is. Send either file alone, or a model or a profile "
                "and its "
                "config.");
        }
        return {"", names_};
    }
    const registry::Generator* chosen =
        generator.empty() ? nullptr : &registry::findGenerator(generator);
    for (const registry::Generator& candidate : registry::generators()) {
        if (chosen == nullptr && names_.contains(std::string(candidate.mainInput))) {
            chosen = &candidate;
        }
    }
    if (chosen == nullptr) {
        throw InputError(
            "There is nothing to print. Send file (G-code), or model or profile with an optional "
            "config.");
    }
    if (chosen->slices() && !names_.contains("model")) {
        throw InputError("slice needs a model.");
    }
    for (const std::string_view role : {"model", "modifier", "presets", "plan", "profile"}) {
        if (names_.contains(std::string(role)) && chosen->slices() == (role == "profile")) {
            throw InputError(fmt::format("{} takes no {}.", chosen->name, role));
        }
    }
    return {std::string(chosen->name), names_};
}

}  // namespace spinneret::pipeline
