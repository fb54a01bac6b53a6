// The formats that have one statement on each line: text STL, OBJ and OFF.
#include <fmt/core.h>

#include <functional>

#include "core/geometry/mesh/formats.h"
#include "core/text/line_reader.h"
#include "core/text/strings.h"

namespace spinneret::mesh {
namespace {

Vec3 takePoint(std::string_view& line) {
    Vec3 point;
    for (const auto coordinate : kCoordinates) {
        point.*coordinate = readCoordinate(takeWord(line));
    }
    return point;
}

/// Passes on each line that holds more than a comment.
void forEachStatement(ByteSource& source, const std::function<void(std::string_view)>& read) {
    text::LineReader lines(source);
    while (auto line = lines.next()) {
        const std::string_view statement = text::trim(text::takeUntil(*line, '#'));
        try {
            if (!statement.empty() && statement != "\x1A") {
                read(statement);
            }
        } catch (const InputError&) {
            rethrowWithPlace(fmt::format("line {}", lines.lineNumber()));
        }
    }
}

}  // namespace

std::string_view takeWord(std::string_view& line) {
    const auto* start = std::ranges::find_if_not(line, text::isBlank);
    const auto* end = std::find_if(start, line.end(), text::isBlank);
    line = {end, line.end()};
    return {start, end};
}

void readTextStl(ByteSource& source, Builder& builder) {
    std::vector<Vec3> corners;
    std::vector<std::int64_t> face;
    bool inSolid = false;
    forEachStatement(source, [&](std::string_view line) {
        while (!line.empty()) {
            const std::string word = text::toLower(takeWord(line));
            if (word == "vertex") {
                face.push_back(std::ssize(corners));
                requireFewVertices(face.size());
                corners.push_back(takePoint(line));
            } else if (word == "endloop") {
                builder.addFace(corners, face);
                corners.clear();
                face.clear();
            } else if (word == "solid" || word == "endsolid") {
                inSolid = word == "solid";
                // The rest is its name, unless the whole file is on this line.
                line.remove_prefix(std::min(line.find("facet normal"), line.size()));
            }
        }
    });
    if (inSolid || !corners.empty()) {
        throw InputError("it is cut off before its endsolid. Export or copy it again.");
    }
}

void readObj(ByteSource& source, Builder& builder) {
    std::vector<Vec3> vertices;
    std::vector<std::int64_t> face;
    // Within an object, a change of material is only paint on its surface.
    bool objectHasFaces = false;
    builder.useMaterial("");
    forEachStatement(source, [&](std::string_view line) {
        const std::string keyword = text::toLower(takeWord(line));
        if (keyword == "v") {
            requireFewVertices(vertices.size() + 1);
            vertices.push_back(takePoint(line));
        } else if (keyword == "f") {
            face.clear();
            for (std::string_view corner = takeWord(line); !corner.empty();
                 corner = takeWord(line)) {
                const std::int64_t index = readIndex(text::takeUntil(corner, '/'));
                face.push_back(index < 0 ? index + std::ssize(vertices) + 1 : index);
            }
            builder.addFace(vertices, face, 1);
            objectHasFaces = true;
        } else if (keyword == "o") {
            objectHasFaces = false;
        } else if (keyword == "usemtl" && !objectHasFaces) {
            builder.useMaterial(std::string(text::trim(line)));
        }
    });
}

void readOff(ByteSource& source, Builder& builder) {
    std::optional<std::uint64_t> vertexCount;
    std::uint64_t facesLeft = 0;
    std::vector<Vec3> vertices;
    std::vector<std::int64_t> face;
    forEachStatement(source, [&](std::string_view line) {
        if (!vertexCount) {
            // The counts follow the keyword, on its line or on the next.
            line.remove_prefix(std::min(line.find_first_of("0123456789"), line.size()));
            if (!line.empty()) {
                vertexCount = static_cast<std::uint64_t>(readIndex(takeWord(line)));
                facesLeft = static_cast<std::uint64_t>(readIndex(takeWord(line)));
                requireFewVertices(*vertexCount);
                requireFewTriangles(facesLeft);
            }
        } else if (vertices.size() < vertexCount) {
            vertices.push_back(takePoint(line));
        } else if (facesLeft-- == 0) {
            throw InputError("there are more faces than its header counts.");
        } else {
            face.clear();
            for (std::int64_t left = readIndex(takeWord(line)); left > 0; --left) {
                face.push_back(readIndex(takeWord(line)));
            }
            builder.addFace(vertices, face);
        }
    });
    if (facesLeft > 0) {
        throw InputError(fmt::format(
            "it is cut off: {} of the faces that its header counts are missing.", facesLeft));
    }
}

}  // namespace spinneret::mesh
