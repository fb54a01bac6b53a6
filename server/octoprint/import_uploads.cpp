#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "core/base/error.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"
#include "server/features/library/file_tree.h"
#include "server/model/json.h"
#include "server/octoprint/import.h"
#include "server/pipeline/input_check.h"
#include "server/pipeline/upload.h"

namespace spinneret::octoprint {
namespace {

constexpr std::uint64_t kLargestMetadata = std::uint64_t{64} << 20U;
constexpr std::size_t kCopiedAtOnce = std::size_t{1} << 20U;

class UploadImporter {
public:
    UploadImporter(store::DataFolder& data, std::uint64_t reserveBytes)
        : data_(data), tree_(data), reserveBytes_(reserveBytes) {}

    void addFolder(const fs::path& from, const std::string& to) {
        // Links may lead in a circle, or to one folder twice.
        if (!visited_.insert(fs::canonical(from)).second) {
            return;
        }
        const Json metadata = readMetadata(from);
        std::vector<fs::path> entries{fs::directory_iterator(from), {}};
        std::ranges::sort(entries);
        for (const fs::path& entry : entries) {
            const std::string name = entry.filename();
            try {
                if (!name.starts_with('.')) {
                    addEntry(entry, library::pathIn(to, shownName(metadata, name)));
                }
            } catch (const std::exception& error) {
                imported_.failures.push_back(
                    fmt::format("{}: {}", text::printable(entry.string()), error.what()));
            }
        }
    }

    const Imported& imported() const {
        return imported_;
    }

private:
    /// Without it, files keep the names that they have on disk.
    Json readMetadata(const fs::path& folder) {
        const fs::path path = folder / ".metadata.json";
        try {
            return fs::exists(path)
                       ? parsePythonJson(text::decode({path, readWhole(path, kLargestMetadata)}))
                       : Json();
        } catch (const std::exception&) {
            imported_.notes.push_back(
                fmt::format("{} cannot be read, so its files have their names on disk.",
                            text::printable(path.string())));
            return {};
        }
    }

    /// OctoPrint stores a file under a plain name, and shows the one that it was uploaded with.
    static std::string shownName(const Json& metadata, const std::string& name) {
        const bool isKnown = metadata.contains(name) && metadata[name].contains("display") &&
                             metadata[name]["display"].is_string();
        return isKnown ? metadata[name]["display"].get<std::string>() : name;
    }

    void addEntry(const fs::path& from, const std::string& to) {
        if (fs::is_directory(from)) {
            tree_.makeFolder(to);
            addFolder(from, to);
        } else if (fs::is_regular_file(from) && library::isJobName(from.filename().string())) {
            addFile(from, to);
        } else {
            imported_.notes.push_back(fmt::format("{} is no G-code file, and was left out.",
                                                  text::printable(from.string())));
        }
    }

    void addFile(const fs::path& from, const std::string& to) {
        // A copy and no link, since OctoPrint may go on to change its own.
        pipeline::Upload upload(data_.incoming(), reserveBytes_);
        upload.begin(pipeline::kReadyRole, to);
        FileSource source(from);
        std::vector<char> piece(kCopiedAtOnce);
        while (const std::size_t count = source.read(piece)) {
            upload.write({piece.data(), count});
        }
        upload.end();
        pipeline::checkInputs(upload.folder(), upload.inputs(""), {});

        const std::string content = data_.contents().keep(upload.folder() / pipeline::kReadyRole);
        const auto present = tree_.findAt(to);
        if (!present) {
            tree_.put(to, content);
            ++imported_.added;
        } else if (present->content == content) {
            ++imported_.presentAlready;
        } else {
            throw InputError(
                fmt::format("The library has another {} already. Rename that, and import again.",
                            text::quote(to)));
        }
    }

    store::DataFolder& data_;
    library::FileTree tree_;
    std::uint64_t reserveBytes_;
    std::set<fs::path> visited_;
    Imported imported_;
};

}  // namespace

Imported importUploads(const fs::path& base, const YamlFile& config, store::DataFolder& data,
                       std::uint64_t reserveBytes) {
    const fs::path moved = config.text("folder.uploads");
    UploadImporter importer(data, reserveBytes);
    for (const fs::path& uploads : {base / "uploads", moved}) {
        if (fs::is_directory(uploads)) {
            importer.addFolder(uploads, "");
        }
    }
    data.contents().sweep(data.database());
    Imported imported = importer.imported();
    if (!moved.empty() && !fs::is_directory(moved)) {
        imported.failures.push_back(
            fmt::format("config.yaml keeps uploads in {}, which is not there.",
                        text::printable(moved.string())));
    }
    return imported;
}

}  // namespace spinneret::octoprint
