#include "server/features/library/library.h"

#include <fmt/core.h>

#include "core/text/strings.h"
#include "server/model/problem.h"
#include "server/pipeline/preparation.h"
#include "server/pipeline/staging_folder.h"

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
            containers::openJob(std::make_unique<fleet::StoppableFile>(path, stop), "The file");
        analysis = analysis::analyze(*job.gcode, "The file", {});
        analysis.plates = job.plates;
        analysis.forecast.timeline = {};
    } catch (const std::exception& error) {
        analysis.findings.push_back({analysis::Level::Error, 0, error.what()});
    }
    return analysis;
}

}  // namespace

Library::Library(EventLoop& loop, store::DataFolder& data, Workers& quickWorkers)
    : data_(data), quickWorkers_(quickWorkers), tree_(data), reader_(loop, 1, kLowestPriority) {
    for (const std::string& content : store::loadUnreadContents(data.database())) {
        analyze(content);
    }
}

Library::~Library() {
    stop_.request_stop();
}

void Library::add(std::shared_ptr<fleet::Upload> upload, const std::string& path,
                  std::function<void(const Verdict&)> then) {
    const store::JobInputs inputs = upload->inputs("");
    const auto checkAndKeep = [folder = upload->folder(), inputs, contents = data_.contents()] {
        fleet::checkInputs(folder, inputs, {});
        return contents.keep(folder / fleet::kReadyRole);
    };
    // The upload's own link keeps the content until it is listed.
    auto list = [this, upload = std::move(upload), path,
                 then = std::move(then)](const Outcome<std::string>& content) {
        then([&] {
            FileRecord file = tree_.put(path, content.get());
            analyze(file.content);
            return file;
        });
    };
    quickWorkers_.run<std::string>(checkAndKeep, std::move(list));
}

fleet::Submission Library::submissionFor(const FileRecord& file) {
    requireFile(file);
    fleet::Submission submission{std::make_shared<fleet::Upload>(data_.incoming())};
    submission.upload->share(fleet::kReadyRole, file.name(), data_.contents().pathOf(file.content));
    submission.content = file.content;
    submission.libraryPath = file.path;
    return submission;
}

std::shared_ptr<FileSource> Library::open(const FileRecord& file) {
    requireFile(file);
    return std::make_shared<FileSource>(data_.contents().pathOf(file.content));
}

void Library::analyze(const std::string& content) {
    reader_.run<analysis::Analysis>(
        [path = data_.contents().pathOf(content), stop = stop_.get_token()] {
            return readForListing(path, stop);
        },
        [this, content](const Outcome<analysis::Analysis>& analysis) {
            store::saveFileAnalysis(data_.database(), content, analysis.get());
        });
}

}  // namespace spinneret::library
