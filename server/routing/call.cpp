#include "server/routing/call.h"

namespace spinneret {

std::shared_ptr<pipeline::Upload> Call::takeUpload() {
    if (upload) {
        return std::move(upload);
    }
    std::shared_ptr<pipeline::Upload> made = uploads->create();
    params.hoist("settings", "profile");
    for (const char* role : pipeline::kInputRoles) {
        if (params.has(role)) {
            made->add(role, role, params.document(role));
        }
    }
    return made;
}

Json Call::read(const std::string& name) const {
    const auto field = std::ranges::find(*fields, name, &schema::Field::name);
    if (field == fields->end()) {
        throw std::logic_error("The route does not declare " + name + ".");
    }
    return field->type.read(params, name, nullptr);
}

Download downloadOf(std::shared_ptr<SeekableSource> content, std::string type, std::string name) {
    const std::uint64_t size = content->size();
    return {std::move(content), size, std::move(name), std::move(type)};
}

Download downloadOfBytes(std::string bytes, std::string type, std::string name) {
    return downloadOf(std::make_shared<StringSource>(std::move(bytes)), std::move(type),
                      std::move(name));
}

Download downloadOfFile(const fs::path& path, std::string type, std::string name) {
    return downloadOf(std::make_shared<FileSource>(path), std::move(type), std::move(name));
}

Task<Download> downloadOfImage(Task<fs::path> path) {
    const fs::path made = co_await path;
    FileSource start(made);
    co_return downloadOfFile(made, readUpTo(start, 4) == "\x89PNG" ? "image/png" : "image/jpeg");
}

schema::Field limitField(const char* help) {
    return {"limit", schema::withDefault(schema::integer(0, 10'000), 100), help};
}

schema::Field offsetField() {
    return {"offset", schema::withDefault(schema::integer(), 0), "How many to skip"};
}

schema::Field beforeField() {
    return {"before", schema::integer(), "Only those with a lower id"};
}

}  // namespace spinneret
