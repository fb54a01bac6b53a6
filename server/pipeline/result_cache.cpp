#include "server/pipeline/result_cache.h"

#include <fstream>
#include <map>

#include "core/runtime/log.h"

namespace spinneret::pipeline {
namespace {

/// An entry that has only notes is small, so this many stay for each spare file.
constexpr std::size_t kNotesPerSpareFile = 64;

}  // namespace

ResultCache::Entry::Entry(ResultCache& cache, std::string key, const std::stop_token& stop)
    : cache_(cache), key_(std::move(key)), folder_(cache.folder_ / key_) {
    std::unique_lock lock(cache_.mutex_);
    cache_.released_.wait(lock, stop, [this] { return !cache_.held_.contains(key_); });
    requireWanted(stop);
    cache_.held_.insert(key_);
}

ResultCache::Entry::~Entry() {
    std::error_code absent;
    fs::last_write_time(folder_, fs::file_time_type::clock::now(), absent);
    const std::scoped_lock lock(cache_.mutex_);
    cache_.held_.erase(key_);
    cache_.released_.notify_all();
}

Json ResultCache::Entry::read(const std::string& name) const {
    const Json note = Json::parse(std::ifstream(folder_ / name), nullptr, false);
    return note.is_object() ? note : Json();
}

void ResultCache::Entry::write(const std::string& name, const Json& note) const {
    try {
        fs::create_directories(folder_);
        AtomicFile file(folder_ / name);
        file.write(dumpJson(note));
        file.commit();
    } catch (const std::system_error& error) {
        log::warn(std::string("A result cannot be cached: ") + error.what());
    }
}

void ResultCache::Entry::restartWith(const fs::path& file) const {
    fs::remove_all(folder_);
    fs::create_directories(folder_);
    syncPath(file);
    linkOrCopy(file, gcode());
    fs::remove(file);
}

void ResultCache::trim(std::size_t spare) {
    const std::scoped_lock lock(mutex_);
    std::multimap<fs::file_time_type, fs::path, std::greater<>> newestFirst;
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(folder_, ignored)) {
        newestFirst.emplace(entry.last_write_time(ignored), entry.path());
    }
    std::size_t files = 0;
    std::size_t notes = 0;
    for (const auto& [time, path] : newestFirst) {
        std::error_code absent;
        const std::uintmax_t links = fs::hard_link_count(path / "gcode", absent);
        const bool isSurplus =
            absent ? ++notes > spare * kNotesPerSpareFile : links == 1 && ++files > spare;
        if (isSurplus && !held_.contains(path.filename())) {
            fs::remove_all(path, ignored);
        }
    }
}

}  // namespace spinneret::pipeline
