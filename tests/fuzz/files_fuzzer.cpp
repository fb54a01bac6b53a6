// What the server reads from disk: its config file, a journal, a backup, OctoPrint's metadata, and
// what other slicers say of their settings.
#include <nlohmann/json.hpp>

#include "core/compression/zip_writer.h"
#include "core/runtime/files.h"
#include "server/model/json.h"
#include "server/model/server_config.h"
#include "server/pipeline/slicing/engines.h"
#include "server/store/backup.h"
#include "server/store/journal_file.h"
#include "tests/fuzz/refusals.h"

using namespace spinneret;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string bytes(reinterpret_cast<const char*>(data), size);
    const TemporaryFolder folder(fs::temp_directory_path());
    const fs::path path = folder.path() / "input.def.json";
    AtomicFile file(path);
    file.write(bytes);
    file.commit();
    isTaken([&] { ServerConfig::read(path); });
    store::JournalFile(path, "boot").load();
    slicing::readPrusaHelp(bytes);
    isTaken([&] { slicing::settingsOf({"cura", ExternalSlicer::Kind::CuraEngine, {path}}); });

    // With no database in it, no restore gets further than its list of files.
    AtomicFile archive(folder.path() / "backup.zip");
    compression::ZipWriter zip(archive);
    zip.store("backup.json", bytes);
    zip.store("contents/a", "G28");
    zip.finish();
    archive.commit();
    isTaken([&] { store::restore(folder.path() / "backup.zip", folder.path() / "data"); });
    try {
        parsePythonJson(bytes);
    } catch (const Json::exception&) {
        return 0;
    }
    return 0;
}
