#include <fmt/chrono.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/runtime/secrets.h"
#include "core/text/strings.h"
#include "server/http/header_values.h"
#include "server/octoprint/routes.h"
#include "server/octoprint/views.h"

namespace spinneret::octoprint {
namespace {

using library::FileRecord;

/// The entries of a folder, `depth` levels deep. `newest` is raised to the latest of their dates.
Json listFolder(const RequestContext& context, const std::string& folder, int depth,
                std::int64_t& newest) {
    Json entries = Json::array();
    for (const FileRecord& file : context.services.library.tree().list(folder)) {
        Json entry = viewEntry(context.services.history, file, context.base);
        newest = std::max(newest, file.modifiedAt);
        if (file.isFolder() && depth > 1) {
            entry["children"] = listFolder(context, file.path, depth - 1, newest);
        }
        std::int64_t size = file.size;
        for (const Json& child : entry.value("children", Json::array())) {
            size += child.at("size").get<std::int64_t>();
        }
        entry["size"] = size;
        entries.push_back(std::move(entry));
    }
    return entries;
}

/// OctoPrint shows the children of the top folders even when it is not asked to go deeper.
int depthFor(const RequestContext& context) {
    return context.says("recursive") ? limits::kNestingDepth : 2;
}

FileRecord fileOf(const RequestContext& context) {
    return context.services.library.tree().at(library::cleanPath(context.rest));
}

void requireIdleFile(const CompatState& compat, const std::string& path) {
    if (compat.isPrinting(path)) {
        throw Problem(HttpStatus::Conflict, fmt::format("{} is being printed.", text::quote(path)));
    }
}

void requireJobName(const std::string& path) {
    if (!library::isJobName(path)) {
        throw Problem(HttpStatus::UnsupportedType,
                      fmt::format("{} is not named as G-code is.", text::quote(path)));
    }
}

Result created(const Json& body, const FileRecord& file, const std::string& base) {
    return {.body = dumpJson(body),
            .status = HttpStatus::Created,
            .headers = {{"Location", resourceOf(file.path, base)}}};
}

bool isOnline(const fleet::Printer& printer) {
    using serial::PrinterState;
    const PrinterState state = printer.status.state;
    return state == PrinterState::Idle || state == PrinterState::Printing ||
           state == PrinterState::Paused;
}

bool isTaken(const fleet::Printer& printer) {
    return printer.job || printer.reservedJob || printer.status.card;
}

/// Keeps the upload in the library, and selects or prints it if the client has asked for that.
Task<Result> receive(const RequestContext& context, std::string path) {
    const bool select = context.says("select");
    const bool print = context.says("print");
    const Task<FileRecord> added =
        context.services.library.add(std::move(context.call.upload), path);
    const FileRecord file = co_await added;
    for (const char* event : {"Upload", "FileAdded", "UpdatedFiles"}) {
        context.compat.announce(0, event, viewFileEvent(file.path));
    }
    const bool selected =
        (select || print) && isOnline(context.printer()) && !isTaken(context.printer());
    if (selected) {
        context.compat.select(context.printerId, file);
    }
    bool started = false;
    // A printer that is off must not start by itself when someone switches it on.
    if (print && isOnline(context.printer())) {
        const Task<bool> printing = context.compat.print(
            context.printerId, context.services.library.submissionFor(file), context.call);
        started = co_await printing;
    }
    const Json body{{"done", true},
                    {"effectiveSelect", selected},
                    {"effectivePrint", started},
                    {"files", {{"local", viewReference(file, context.base)}}}};
    co_return created(body, file, context.base);
}

Task<Result> selectFile(const RequestContext& context, const FileRecord& file) {
    if (file.isFolder()) {
        throw Problem(HttpStatus::UnsupportedType, "A folder cannot be selected.");
    }
    const bool busy = isTaken(context.printer());
    if (context.says("print")) {
        context.requireOnline();
    } else if (busy) {
        throw Problem(HttpStatus::Conflict,
                      "No file can be selected while a job is on the printer.");
    }
    if (!busy) {
        context.compat.select(context.printerId, file);
    }
    if (context.says("print")) {
        return noContentAfter(context.compat.print(
            context.printerId, context.services.library.submissionFor(file), context.call));
    }
    return noContent();
}

Result relocateFile(const RequestContext& context, const FileRecord& file, bool moves) {
    library::FileTree& tree = context.services.library.tree();
    std::string path = library::cleanPath(context.params().text("destination"));
    if (const auto there = context.services.library.tree().findAt(path);
        path.empty() || (there && there->isFolder())) {
        path = library::pathIn(path, file.name());
    }
    if (!file.isFolder()) {
        requireJobName(path);
    }
    if (moves) {
        requireIdleFile(context.compat, file.path);
    }
    const FileRecord placed = moves ? tree.move(file, path) : tree.copy(file, path);
    context.compat.announce(0, "UpdatedFiles", viewFileEvent(path));
    return created(viewReference(placed, context.base), placed, context.base);
}

}  // namespace

Result getFiles(const RequestContext& context) {
    std::int64_t newest = 0;
    const Json files = listFolder(context, "", depthFor(context), newest);
    const std::string tag = fmt::format("\"{}\"", secrets::hashToken(dumpJson(files)));
    const fs::space_info disk = context.call.uploads->space();
    const bool known = context.request.header("if-none-match") == tag;
    return {
        .body = known ? ""
                      : dumpJson(
                            {{"files", files}, {"free", disk.available}, {"total", disk.capacity}}),
        .status = known ? HttpStatus::NotModified : HttpStatus::Ok,
        .headers = {{"ETag", tag},
                    {"Last-Modified", fmt::format("{:%a, %d %b %Y %T} GMT",
                                                  fmt::gmtime(static_cast<std::time_t>(newest)))}}};
}

Result getCardFiles(const RequestContext&) {
    return {dumpJson({{"files", Json::array()}})};
}

Result getFile(const RequestContext& context) {
    const FileRecord file = fileOf(context);
    Json entry = viewEntry(context.services.history, file, context.base);
    if (std::int64_t newest = 0; file.isFolder()) {
        entry["children"] = listFolder(context, file.path, depthFor(context) - 1, newest);
    }
    return {dumpJson(entry)};
}

Task<Result> uploadFile(const RequestContext& context) {
    const Params& params = context.params();
    const std::string folder = params.has("path") ? library::cleanPath(params.text("path")) : "";
    const std::string sent =
        context.call.upload ? context.call.upload->nameOf(pipeline::kReadyRole) : "";
    if (sent.empty() && params.has("foldername")) {
        const FileRecord made = context.services.library.tree().makeFolder(
            library::pathIn(folder, params.text("foldername")));
        return created({{"done", true}, {"folder", viewReference(made, context.base)}}, made,
                       context.base);
    }
    if (sent.empty()) {
        throw Problem(HttpStatus::BadRequest, "Send a multipart form with file or foldername.");
    }
    const std::string path =
        library::pathIn(folder, params.has("filename") ? params.text("filename") : sent);
    requireJobName(path);
    requireIdleFile(context.compat, path);
    if (context.says("noOverwrite") && context.services.library.tree().findAt(path)) {
        throw Problem(HttpStatus::Conflict, fmt::format("{} exists already.", text::quote(path)));
    }
    return receive(context, path);
}

Task<Result> commandFile(const RequestContext& context) {
    const FileRecord file = fileOf(context);
    const std::string command = context.params().text("command");
    if (command == "select") {
        return selectFile(context, file);
    }
    if (command == "copy" || command == "move") {
        return relocateFile(context, file, command == "move");
    }
    context.refuseCommand();
}

Result deleteFile(const RequestContext& context) {
    const FileRecord file = fileOf(context);
    requireIdleFile(context.compat, file.path);
    context.services.library.tree().remove(file);
    context.compat.announce(0, "UpdatedFiles", viewFileEvent(file.path));
    return noContent();
}

Result downloadFile(const RequestContext& context) {
    const FileRecord file = fileOf(context);
    const auto content = context.services.library.open(file);
    Result result{.download = downloadOf(content, kTextType, file.name()),
                  .headers = {{"Accept-Ranges", "bytes"}}};
    if (const auto range = http::readRange(context.request.header("range"), content->size())) {
        content->seek(range->first);
        result.status = HttpStatus::PartialContent;
        result.download->size = range->last - range->first + 1;
        result.headers.emplace_back("Content-Range", fmt::format("bytes {}-{}/{}", range->first,
                                                                 range->last, content->size()));
    }
    return result;
}

}  // namespace spinneret::octoprint
