#include "core/compression/zip.h"

#include <zip.h>

#include <algorithm>
#include <exception>

#include "core/compression/damage.h"

namespace spinneret::compression {

/// An open archive, and the file under it as libzip wants to see one.
class Zip::Handle {
public:
    Handle(std::unique_ptr<SeekableSource> file, std::string name)
        : file_(std::move(file)), name_(std::move(name)) {
        zip_error_t error;
        zip_error_init(&error);
        zip_source_t* source = zip_source_function_create(serve, this, &error);
        archive_.reset(source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, &error)
                                         : nullptr);
        const int code = zip_error_code_zip(&error);
        zip_error_fini(&error);
        if (!archive_) {
            zip_source_free(source);
            refuse(code);
        }
    }

    zip_t* archive() const {
        return archive_.get();
    }

    [[noreturn]] void refuse(int code) const {
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        if (code == ZIP_ER_NOZIP || code == ZIP_ER_EOF) {
            refuseCutOff(name_, "or damaged: the end of its ZIP data is missing");
        }
        if (code == ZIP_ER_NOPASSWD || code == ZIP_ER_ENCRNOTSUPP) {
            throw InputError(fmt::format("{} is encrypted. Save it without a password.", name_));
        }
        refuseDamaged(name_, code == ZIP_ER_CRC ? "a checksum in it is wrong"
                                                : "its ZIP data cannot be unpacked");
    }

private:
    /// No exception may pass through libzip.
    static zip_int64_t serve(void* self, void* data, zip_uint64_t size, zip_source_cmd_t command) {
        auto& handle = *static_cast<Handle*>(self);
        try {
            return handle.obey(command, data, size);
        } catch (const std::exception&) {
            handle.failure_ = std::current_exception();
            return -1;
        }
    }

    zip_int64_t obey(zip_source_cmd_t command, void* data, zip_uint64_t size) {
        switch (command) {
            case ZIP_SOURCE_SUPPORTS:
                return ZIP_SOURCE_SUPPORTS_SEEKABLE;
            case ZIP_SOURCE_OPEN:
                return moveTo(0);
            case ZIP_SOURCE_READ: {
                const std::size_t count = file_->read({static_cast<char*>(data), size});
                offset_ += count;
                return static_cast<zip_int64_t>(count);
            }
            case ZIP_SOURCE_SEEK:
                return moveTo(
                    zip_source_seek_compute_offset(offset_, file_->size(), data, size, nullptr));
            case ZIP_SOURCE_TELL:
                return static_cast<zip_int64_t>(offset_);
            case ZIP_SOURCE_STAT: {
                auto* status = static_cast<zip_stat_t*>(data);
                status->valid = ZIP_STAT_SIZE;
                status->size = file_->size();
                return sizeof *status;
            }
            case ZIP_SOURCE_ERROR: {
                const zip_error_t error{ZIP_ER_READ, 0, nullptr};
                return zip_error_to_data(&error, data, size);
            }
            default:
                return 0;
        }
    }

    zip_int64_t moveTo(zip_int64_t offset) {
        if (offset < 0) {
            return -1;
        }
        offset_ = static_cast<std::uint64_t>(offset);
        file_->seek(offset_);
        return 0;
    }

    std::unique_ptr<SeekableSource> file_;
    std::string name_;
    std::uint64_t offset_ = 0;
    std::exception_ptr failure_;
    std::unique_ptr<zip_t, void (*)(zip_t*)> archive_{nullptr, zip_discard};
};

class Zip::EntrySource : public ByteSource {
public:
    EntrySource(std::shared_ptr<Handle> handle, std::uint64_t index)
        : handle_(std::move(handle)),
          entry_(zip_fopen_index(handle_->archive(), index, 0), zip_fclose) {
        if (!entry_) {
            handle_->refuse(zip_error_code_zip(zip_get_error(handle_->archive())));
        }
    }

    std::size_t read(std::span<char> buffer) override {
        const zip_int64_t count = zip_fread(entry_.get(), buffer.data(), buffer.size());
        if (count < 0) {
            handle_->refuse(zip_error_code_zip(zip_file_get_error(entry_.get())));
        }
        return static_cast<std::size_t>(count);
    }

private:
    std::shared_ptr<Handle> handle_;
    std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry_;
};

Zip::Zip(std::unique_ptr<SeekableSource> file, const std::string& name)
    : handle_(std::make_shared<Handle>(std::move(file), name)) {
    const auto count = static_cast<std::uint64_t>(zip_get_num_entries(handle_->archive(), 0));
    for (std::uint64_t index = 0; index < count; ++index) {
        zip_stat_t status;
        if (zip_stat_index(handle_->archive(), index, ZIP_FL_ENC_RAW, &status) == 0) {
            std::string path = text::toLower(status.name);
            std::ranges::replace(path, '\\', '/');
            entries_.push_back({path.substr(path.starts_with('/') ? 1 : 0), status.size, index});
        }
    }
}

const Zip::Entry* Zip::find(std::string_view name) const {
    const auto found = std::ranges::find(entries_, name, &Entry::name);
    return found == entries_.end() ? nullptr : &*found;
}

std::unique_ptr<ByteSource> Zip::open(const Entry& entry) const {
    return std::make_unique<EntrySource>(handle_, entry.index);
}

}  // namespace spinneret::compression
