#include <nlohmann/json.hpp>

#include "server/api/handlers.h"
#include "server/model/analysis_view.h"

namespace spinneret::api {
namespace {

using library::FileRecord;

Json viewFile(const FileRecord& file) {
    return {{"id", file.id},
            {"name", file.name()},
            {"path", file.path},
            {"isFolder", file.isFolder()},
            {"size", file.size},
            {"modifiedAt", file.modifiedAt},
            {"analysis",
             file.analysis ? viewAnalysis(*file.analysis, file.analysis->findings, {}) : Json()}};
}

FileRecord fileOf(Services& services, const Call& call) {
    return services.library.tree().get(call.params.id());
}

std::string folderOr(const Params& params, const std::string& absent) {
    return params.has("folder") ? library::cleanPath(params.text("folder")) : absent;
}

}  // namespace

Result listFiles(Services& services, Call& call) {
    const Params& params = call.params;
    store::Database& database = services.data.database();
    const std::string folder = folderOr(params, "");
    if (!folder.empty()) {
        services.library.tree().at(folder);
    }
    Json files = Json::array();
    for (const FileRecord& file :
         params.has("search")
             ? store::searchFiles(database, params.text("search"), pageLimit(params))
             : store::loadFilesIn(database, folder)) {
        files.push_back(viewFile(file));
    }
    return {dumpJson(files)};
}

void createFile(Services& services, Call& call, const Reply& reply) {
    Params& params = call.params;
    params.refuseOthersThan({"file", "folder", "name"});
    const auto upload = takeUpload(services, call);
    if (upload->nameOf(fleet::kReadyRole).empty()) {
        throw InputError("The library keeps ready jobs. Send G-code as file.");
    }
    const std::string name =
        params.has("name") ? params.text("name") : upload->nameOf(fleet::kReadyRole);
    services.library.add(
        upload, library::pathIn(folderOr(params, ""), name),
        [reply](const library::Library::Verdict& verdict) {
            reply([&] { return Result{dumpJson(viewFile(verdict())), HttpStatus::Created}; });
        });
}

Result createFolder(Services& services, Call& call) {
    const std::string path = library::pathIn(folderOr(call.params, ""), call.params.text("name"));
    return {dumpJson(viewFile(services.library.tree().makeFolder(path))), HttpStatus::Created};
}

Result getFile(Services& services, Call& call) {
    return {dumpJson(viewFile(fileOf(services, call)))};
}

Result moveFile(Services& services, Call& call) {
    const Params& params = call.params;
    params.refuseOthersThan({"id", "folder", "name"});
    const FileRecord file = fileOf(services, call);
    const std::string path = library::pathIn(
        folderOr(params, file.folder()), params.has("name") ? params.text("name") : file.name());
    return {dumpJson(viewFile(services.library.tree().move(file, path)))};
}

Result deleteFile(Services& services, Call& call) {
    services.library.tree().remove(fileOf(services, call));
    return {};
}

Result getFileContent(Services& services, Call& call) {
    const FileRecord file = fileOf(services, call);
    const auto content = services.library.open(file);
    return {.download =
                Download{content, content->size(), file.name(), "application/octet-stream"}};
}

void getFileThumbnail(Services& services, Call& call, const Reply& reply) {
    const FileRecord file = fileOf(services, call);
    if (!file.analysis) {
        throw Problem(HttpStatus::Conflict, "Only a file that has been analysed has a picture.");
    }
    const store::BlobStore contents = services.data.contents();
    services.fleet.pictures().thumbnail(contents.pathOf(file.content), *file.analysis,
                                        contents.pictureOf(file.content), replyWithPicture(reply));
}

void printFile(Services& services, Call& call, const Reply& reply) {
    submitJob(services, call, services.library.submissionFor(fileOf(services, call)), {"id"},
              reply);
}

}  // namespace spinneret::api
