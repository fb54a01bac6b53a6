#include "server/features/library/routes.h"

#include "server/features/jobs/submitting.h"
#include "server/features/jobs/views.h"
#include "server/model/analysis_view.h"

namespace spinneret::library {
namespace {

using namespace schema;

Json viewFileAnalysis(const FileRecord& file) {
    return file.analysis ? viewAnalysis(*file.analysis, file.analysis->findings, {}) : Json();
}

// clang-format off
const View<FileRecord> kFile("File", {
    {"id", &FileRecord::id, integer()},
    {"name", &FileRecord::name, string()},
    {"path", &FileRecord::path, string()},
    {"isFolder", &FileRecord::isFolder, boolean()},
    {"size", &FileRecord::size, integer()},
    {"modifiedAt", &FileRecord::modifiedAt, integer()},
    {"analysis", viewFileAnalysis, nullable(analysisType())},
});
// clang-format on

std::string folderOr(const Call& call, const std::string& absent) {
    const auto folder = call.find<std::string>("folder");
    return folder ? cleanPath(*folder) : absent;
}

Json listFiles(FileTree& tree, Call& call) {
    const std::string folder = folderOr(call, "");
    if (!folder.empty()) {
        tree.at(folder);
    }
    const auto search = call.find<std::string>("search");
    return kFile.viewAll(search ? tree.search(*search, call.get<std::int64_t>("limit"))
                                : tree.list(folder));
}

Task<Json> createFile(Library& library, Call& call) {
    const auto upload = call.takeUpload();
    const std::string sentName = upload->nameOf(pipeline::kReadyRole);
    if (sentName.empty()) {
        throw InputError("The library keeps ready jobs. Send G-code as file.");
    }
    const std::string path =
        pathIn(folderOr(call, ""), call.find<std::string>("name").value_or(sentName));
    const FileRecord file = co_await library.add(upload, path);
    co_return kFile.view(file);
}

Json createFolder(FileTree& tree, Call& call) {
    return kFile.view(tree.makeFolder(pathIn(folderOr(call, ""), call.get<std::string>("name"))));
}

Json getFile(FileTree& tree, Call& call) {
    return kFile.view(tree.get(call.id()));
}

Json moveOrRename(FileTree& tree, Call& call) {
    const FileRecord file = tree.get(call.id());
    const std::string name = call.find<std::string>("name").value_or(file.name());
    return kFile.view(tree.move(file, pathIn(folderOr(call, file.folder()), name)));
}

void removeFile(FileTree& tree, Call& call) {
    tree.remove(tree.get(call.id()));
}

Download getContent(Library& library, Call& call) {
    const FileRecord file = library.tree().get(call.id());
    return downloadOf(library.open(file), kBinaryType, file.name());
}

Task<Download> getThumbnail(Library& library, Call& call) {
    return downloadOfImage(library.thumbnailOf(library.tree().get(call.id())));
}

Task<Json> printFile(Library& library, fleet::Fleet& fleet, Call& call) {
    return jobs::submit(fleet, call, library.submissionFor(library.tree().get(call.id())));
}

}  // namespace

void addRoutes(Routes& routes, Library& library, fleet::Fleet& fleet) {
    FileTree& tree = library.tree();
    const Type& entry = kFile.type();
    const Field folder{"folder", string(), "Its path. Empty is the top"};
    const Field name{"name", string()};

    routes
        .add("GET", "/files", "files.list", Role::Viewer,
             "One folder of the library, or a search of all paths")
        .takes({folder, {"search", string()}, limitField("For a search")})
        .answers(listOf(entry))
        .handledBy(listFiles, tree);
    routes
        .add("POST", "/files", "files.create", Role::Operator,
             "Keep a ready job in the library. It replaces one of the same path")
        .takesOnly({{"file", file(), "", kRequired}, folder, name})
        .withFiles()
        .creates(entry)
        .handledBy(createFile, library);
    routes.add("POST", "/folders", "folders.create", Role::Operator, "Make a folder")
        .takes({{"name", string(), "", kRequired}, folder})
        .creates(entry)
        .handledBy(createFolder, tree);
    routes.add("GET", "/files/{id}", "files.get", Role::Viewer, "One file or folder")
        .answers(entry)
        .handledBy(getFile, tree);
    routes
        .add("PATCH", "/files/{id}", "files.move", Role::Operator,
             "Rename or move a file or a folder")
        .takesOnly({folder, name})
        .answers(entry)
        .handledBy(moveOrRename, tree);
    routes
        .add("DELETE", "/files/{id}", "files.delete", Role::Operator,
             "Delete a file, or a folder with all that is in it")
        .handledBy(removeFile, tree);
    routes.add("GET", "/files/{id}/content", "files.content", Role::Viewer, "A file's bytes")
        .sends({kBinaryType})
        .handledBy(getContent, library);
    routes
        .add("GET", "/files/{id}/thumbnail", "files.thumbnail", Role::Viewer,
             "The slicer's thumbnail of a file, or one drawn from it")
        .sends({"image/png", "image/jpeg"})
        .handledBy(getThumbnail, library);
    routes.add("POST", "/files/{id}/print", "files.print", Role::Operator, "Queue a file")
        .takesOnly(jobs::printOptions(), "PrintOptions")
        .creates(jobs::jobType())
        .handledBy(printFile, library, fleet);
}

}  // namespace spinneret::library
