#pragma once

#include <optional>

#include "core/base/bytes.h"
#include "core/base/error.h"
#include "core/compression/zip.h"
#include "core/geometry/mesh/builder.h"

/// One reader for each format. Text comes as UTF-8 with no byte order mark. Failures throw
/// InputError, to which the caller adds the file's name.
namespace spinneret::mesh {

/// `size` is the file's, where that is known.
void readBinaryStl(ByteSource& source, std::optional<std::uint64_t> size, Builder& builder);
void readTextStl(ByteSource& source, Builder& builder);
void readObj(ByteSource& source, Builder& builder);
void readOff(ByteSource& source, Builder& builder);
void readPly(ByteSource& source, Builder& builder);
void readAmf(ByteSource& source, Builder& builder);
void read3mj(ByteSource& source, Builder& builder);
/// A 3MF's model, not zipped.
void read3mfm(ByteSource& source, Builder& builder);
void read3mf(const compression::Zip& zip, Builder& builder, Warnings& warnings);

/// Whether a file of `size` bytes that starts with `head` has just the length of a binary STL.
bool fitsBinaryStl(std::string_view head, std::uint64_t size);

/// Removes and returns the next word.
std::string_view takeWord(std::string_view& line);

}  // namespace spinneret::mesh
