#include "server/features/library/library.h"

#include <fmt/core.h>

#include "core/text/strings.h"
#include "server/model/problem.h"
#include "server/pipeline/input_check.h"

namespace spinneret::library {
namespace {

void requireFile(const FileRecord& file) {
    if (file.isFolder()) {
        throw Problem(HttpStatus::Conflict, fmt::format("{} is a folder.", text::quote(file.path)));
    }
}

/// A fault that shows only now becomes its one finding. A print of it fails with the same.
analysis::Analysis readForListing(const fs::path& path, const std::stop_token& stop) {
    analysis::Analysis analysis;
    try {
        const auto job =
            containers::openJob(std::make_unique<StoppableFile>(path, stop), "The file");
        analysis = analysis::analyze(*job.gcode, "The file", {});
        analysis.plates = job.plates;
        analysis.forecast.timeline = {};
    } catch (const std::exception& error) {
        analysis.findings.push_back({analysis::Level::Error, 0, error.what()});
    }
    return analysis;
}

}  // namespace

Library::Library(store::DataFolder& data, Executor& executor, pipeline::ThumbnailCache& thumbnails)
    : data_(data), executor_(executor), thumbnails_(thumbnails), tree_(data) {
    for (const std::string& content : loadUnreadContents(data.database())) {
        analyze(content);
    }
}

Task<FileRecord> Library::add(std::shared_ptr<pipeline::Upload> upload, std::string path) {
    const JobInputs inputs = upload->inputs("");
    const auto checkAndKeep = [folder = upload->folder(), inputs, contents = data_.contents()] {
        pipeline::checkInputs(folder, inputs, {});
        return contents.keep(folder / pipeline::kReadyRole);
    };
    // The upload's own link keeps the content until it is listed.
    const std::string content = co_await executor_.run(WorkPriority::Request, checkAndKeep);
    FileRecord file = tree_.put(path, content);
    analyze(content);
    co_return file;
}

fleet::Submission Library::submissionFor(const FileRecord& file) {
    requireFile(file);
    fleet::Submission submission{std::make_shared<pipeline::Upload>(data_.incoming())};
    submission.upload->share(pipeline::kReadyRole, file.name(),
                             data_.contents().pathOf(file.content));
    submission.job.content = file.content;
    submission.job.libraryPath = file.path;
    return submission;
}

std::shared_ptr<FileSource> Library::open(const FileRecord& file) {
    requireFile(file);
    return std::make_shared<FileSource>(data_.contents().pathOf(file.content));
}

Task<fs::path> Library::thumbnailOf(const FileRecord& file) {
    if (!file.analysis) {
        throw Problem(HttpStatus::Conflict, "Only a file that has been analysed has a thumbnail.");
    }
    const store::BlobStore contents = data_.contents();
    return thumbnails_.thumbnail(contents.pathOf(file.content), *file.analysis,
                                 contents.pictureOf(file.content));
}

Task<> Library::analyze(std::string content) {
    const auto read = [path = data_.contents().pathOf(content)](const WorkContext& work) {
        return readForListing(path, work.stop);
    };
    const analysis::Analysis analysis = co_await executor_.run(WorkPriority::Reading, read);
    saveFileAnalysis(data_.database(), content, analysis);
}

}  // namespace spinneret::library
