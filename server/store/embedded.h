#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace spinneret {

/// A file that is built into the program: the page, a migration, a sample.
struct EmbeddedFile {
    /// Its path in the project, such as "web/index.html".
    std::string_view name;
    std::string_view content;
};

/// The files of one folder come in the order of their names.
std::span<const EmbeddedFile> embeddedFiles();

inline std::optional<std::string_view> findEmbedded(std::string_view name) {
    for (const EmbeddedFile& file : embeddedFiles()) {
        if (file.name == name) {
            return file.content;
        }
    }
    return std::nullopt;
}

}  // namespace spinneret
