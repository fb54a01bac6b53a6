#include <fmt/chrono.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/text/strings.h"
#include "server/http/header_values.h"
#include "server/octoprint/routes.h"
#include "server/octoprint/shapes.h"
#include "core/runtime/secrets.h"

namespace spinneret::octoprint {
namespace {

using library::FileRecord;

/// The entries of a folder, `depth` levels deep. `newest` is raised to the latest of their dates.
Json listFolder(const Visit& visit, const std::string& folder, int depth, std::int64_t& newest) {
    store::Database& database = visit.services.data.database();
    Json entries = Json::array();
    for (const FileRecord& file : store::loadFilesIn(database, folder)) {
        Json entry = viewEntry(database, file, visit.base);
        newest = std::max(newest, file.modifiedAt);
        if (file.isFolder() && depth > 1) {
            entry["children"] = listFolder(visit, file.path, depth - 1, newest);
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
int depthFor(const Visit& visit) {
    return visit.says("recursive") ? limits::kNestingDepth : 2;
}

FileRecord fileOf(const Visit& visit) {
    return visit.services.library.shelves().at(library::cleanPath(visit.rest));
}

void requireIdleFile(const Desk& desk, const std::string& path) {
    if (desk.isPrinting(path)) {
        throw Problem(Status::Conflict, fmt::format("{} is being printed.", text::quote(path)));
    }
}

void requireJobName(const std::string& path) {
    if (!library::isJobName(path)) {
        throw Problem(Status::UnsupportedType,
                      fmt::format("{} is not named as G-code is.", text::quote(path)));
    }
}

Result created(const Json& body, const FileRecord& file, const std::string& base) {
    return {.body = dumpJson(body),
            .status = Status::Created,
            .headers = {{"Location", resourceOf(file.path, base)}}};
}

bool isOnline(const fleet::Printer& printer) {
    using serial::PrinterState;
    const PrinterState state = printer.status.state;
    return state == PrinterState::Idle || state == PrinterState::Printing ||
           state == PrinterState::Paused;
}

bool isTaken(const fleet::Printer& printer) {
    return printer.job || printer.claimant || printer.status.card;
}

/// What is left to do for an upload once its file is in the library.
struct Arrival {
    api::Services& services;
    Desk& desk;
    api::Call call;
    PrinterId printer = 0;
    std::string base;
    bool select = false;
    bool print = false;
    Reply reply;

    void finish(const FileRecord& file) const {
        for (const char* event : {"Upload", "FileAdded", "UpdatedFiles"}) {
            desk.announce(0, event, viewFileEvent(file.path));
        }
        const fleet::Printer& target = desk.printer(printer);
        const bool selected = (select || print) && isOnline(target) && !isTaken(target);
        if (selected) {
            desk.select(printer, file);
        }
        const auto answer = [file, selected, base = base,
                             reply = reply](const std::function<bool()>& started) {
            reply([&] {
                return created({{"done", true},
                                {"effectiveSelect", selected},
                                {"effectivePrint", started()},
                                {"files", {{"local", viewReference(file, base)}}}},
                               file, base);
            });
        };
        // A printer that is off must not start by itself when someone switches it on.
        if (print && isOnline(target)) {
            desk.print(printer, services.library.submissionFor(file), call, answer);
        } else {
            answer([] { return false; });
        }
    }
};

void selectFile(const Visit& visit, const FileRecord& file, const Reply& reply) {
    if (file.isFolder()) {
        throw Problem(Status::UnsupportedType, "A folder cannot be selected.");
    }
    const bool busy = isTaken(visit.printer());
    if (visit.says("print")) {
        visit.requireOnline();
    } else if (busy) {
        throw Problem(Status::Conflict, "No file can be selected while a job is on the printer.");
    }
    if (!busy) {
        visit.desk.select(visit.printerId, file);
    }
    if (visit.says("print")) {
        visit.desk.print(visit.printerId, visit.services.library.submissionFor(file), visit.call,
                         replyOnceSettled(reply));
    } else {
        replyDone(reply)();
    }
}

Result relocateFile(const Visit& visit, const FileRecord& file, bool moves) {
    library::Shelves& shelves = visit.services.library.shelves();
    std::string path = library::cleanPath(visit.params().text("destination"));
    if (const auto there = store::loadFileAt(visit.services.data.database(), path);
        path.empty() || (there && there->isFolder())) {
        path = library::pathIn(path, file.name());
    }
    if (!file.isFolder()) {
        requireJobName(path);
    }
    if (moves) {
        requireIdleFile(visit.desk, file.path);
    }
    const FileRecord placed = moves ? shelves.move(file, path) : shelves.copy(file, path);
    visit.desk.announce(0, "UpdatedFiles", viewFileEvent(path));
    return created(viewReference(placed, visit.base), placed, visit.base);
}

}  // namespace

Result getFiles(const Visit& visit) {
    std::int64_t newest = 0;
    const Json files = listFolder(visit, "", depthFor(visit), newest);
    const std::string tag = fmt::format("\"{}\"", secrets::hashToken(dumpJson(files)));
    const fs::space_info disk = fs::space(visit.services.data.jobs());
    const bool known = visit.request.header("if-none-match") == tag;
    return {
        .body = known ? ""
                      : dumpJson(
                            {{"files", files}, {"free", disk.available}, {"total", disk.capacity}}),
        .status = known ? Status::NotModified : Status::Ok,
        .headers = {{"ETag", tag},
                    {"Last-Modified", fmt::format("{:%a, %d %b %Y %T} GMT",
                                                  fmt::gmtime(static_cast<std::time_t>(newest)))}}};
}

Result getCardFiles(const Visit&) {
    return {dumpJson({{"files", Json::array()}})};
}

Result getFile(const Visit& visit) {
    const FileRecord file = fileOf(visit);
    Json entry = viewEntry(visit.services.data.database(), file, visit.base);
    if (std::int64_t newest = 0; file.isFolder()) {
        entry["children"] = listFolder(visit, file.path, depthFor(visit) - 1, newest);
    }
    return {dumpJson(entry)};
}

void uploadFile(const Visit& visit, const Reply& reply) {
    const api::Params& params = visit.params();
    const std::string folder = params.has("path") ? library::cleanPath(params.text("path")) : "";
    const std::string sent = visit.call.upload ? visit.call.upload->nameOf(fleet::kReadyRole) : "";
    if (sent.empty() && params.has("foldername")) {
        const FileRecord made = visit.services.library.shelves().makeFolder(
            library::pathIn(folder, params.text("foldername")));
        reply([&] {
            return created({{"done", true}, {"folder", viewReference(made, visit.base)}}, made,
                           visit.base);
        });
        return;
    }
    if (sent.empty()) {
        throw Problem(Status::BadRequest, "Send a multipart form with file or foldername.");
    }
    const std::string path =
        library::pathIn(folder, params.has("filename") ? params.text("filename") : sent);
    requireJobName(path);
    requireIdleFile(visit.desk, path);
    if (visit.says("noOverwrite") && store::loadFileAt(visit.services.data.database(), path)) {
        throw Problem(Status::Conflict, fmt::format("{} exists already.", text::quote(path)));
    }
    const auto upload = std::move(visit.call.upload);
    const Arrival arrival{visit.services,      visit.desk, visit.call,
                          visit.printerId,     visit.base, visit.says("select"),
                          visit.says("print"), reply};
    visit.services.library.add(upload, path, [arrival](const library::Library::Verdict& verdict) {
        try {
            arrival.finish(verdict());
        } catch (const std::exception& error) {
            arrival.reply([&]() -> Result { throw Problem::from(error); });
        }
    });
}

void commandFile(const Visit& visit, const Reply& reply) {
    const FileRecord file = fileOf(visit);
    const std::string command = visit.params().text("command");
    if (command == "select") {
        selectFile(visit, file, reply);
    } else if (command == "copy" || command == "move") {
        reply([&] { return relocateFile(visit, file, command == "move"); });
    } else {
        visit.refuseCommand();
    }
}

Result deleteFile(const Visit& visit) {
    const FileRecord file = fileOf(visit);
    requireIdleFile(visit.desk, file.path);
    visit.services.library.shelves().remove(file);
    visit.desk.announce(0, "UpdatedFiles", viewFileEvent(file.path));
    return {"", Status::NoContent};
}

Result downloadFile(const Visit& visit) {
    const FileRecord file = fileOf(visit);
    const auto content = visit.services.library.open(file);
    Result result{.download = api::Download{content, content->size(), file.name()},
                  .headers = {{"Accept-Ranges", "bytes"}}};
    if (const auto range = http::readRange(visit.request.header("range"), content->size())) {
        content->seek(range->first);
        result.status = Status::PartialContent;
        result.download->size = range->last - range->first + 1;
        result.headers.emplace_back("Content-Range", fmt::format("bytes {}-{}/{}", range->first,
                                                                 range->last, content->size()));
    }
    return result;
}

}  // namespace spinneret::octoprint
