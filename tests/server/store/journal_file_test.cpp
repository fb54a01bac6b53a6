#include "server/store/journal_file.h"

#include "core/runtime/files.h"
#include "tests/support/checks.h"

using namespace spinneret;
using store::JournalFile;

TEST_CASE("a journal gives its last whole entry, and knows one from before a reboot") {
    const TemporaryFolder folder(fs::temp_directory_path());
    const fs::path path = folder.path() / "journal";
    CHECK(!JournalFile(path, "boot 1").load());
    for (const char* entry : {"first", "second", "third"}) {
        JournalFile(path, "boot 1").save(entry);
    }
    CHECK(JournalFile(path, "boot 1").load().value().bytes == "third");
    CHECK(!JournalFile(path, "boot 1").load().value().stale);
    CHECK(JournalFile(path, "boot 2").load().value().stale);

    std::string torn = readWhole(path, 100'000);
    torn.replace(torn.find("third"), 2, "fi");
    std::ofstream(path, std::ios::binary) << torn;
    CHECK(JournalFile(path, "boot 1").load().value().bytes == "second");
}
