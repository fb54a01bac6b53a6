#include <fmt/core.h>

#include <bit>

#include "core/geometry/mesh/formats.h"
#include "core/geometry/mesh/source_buffer.h"
#include "core/text/strings.h"

namespace spinneret::mesh {
namespace {

constexpr std::size_t kLongestPlyText = 4096;
constexpr std::size_t kMostPlyHeaderLines = 10'000;
constexpr double kLongestPlyList = 1e6;

struct PlyType {
    enum class Kind { Signed, Unsigned, Float };

    std::string_view name;
    std::string_view otherName;
    unsigned bytes;
    Kind kind;
};

constexpr auto kPlyTypes = std::to_array<PlyType>({
    {"char", "int8", 1, PlyType::Kind::Signed},
    {"uchar", "uint8", 1, PlyType::Kind::Unsigned},
    {"short", "int16", 2, PlyType::Kind::Signed},
    {"ushort", "uint16", 2, PlyType::Kind::Unsigned},
    {"int", "int32", 4, PlyType::Kind::Signed},
    {"uint", "uint32", 4, PlyType::Kind::Unsigned},
    {"float", "float32", 4, PlyType::Kind::Float},
    {"double", "float64", 8, PlyType::Kind::Float},
});

const PlyType* findPlyType(std::string_view name) {
    const auto* found = std::ranges::find_if(kPlyTypes, [&](const PlyType& type) {
        return type.name == name || type.otherName == name;
    });
    if (found == kPlyTypes.end()) {
        throw InputError(fmt::format("its header has the unknown type {}.", text::quote(name)));
    }
    return found;
}

class PlyReader {
public:
    PlyReader(ByteSource& source, Builder& builder) : bytes_(source), builder_(builder) {}

    void read() {
        readHeader();
        for (const Element& element : elements_) {
            for (std::uint64_t left = element.properties.empty() ? 0 : element.count; left > 0;
                 --left) {
                readItem(element);
            }
        }
    }

private:
    struct Property {
        /// Null unless it is a list.
        const PlyType* length = nullptr;
        const PlyType* type = nullptr;
        std::string name;
    };

    struct Element {
        std::string name;
        std::uint64_t count = 0;
        std::vector<Property> properties;
    };

    char takeByte() {
        const auto byte = bytes_.sbumpc();
        if (byte == SourceBuffer::traits_type::eof()) {
            throw InputError("it is cut off: it holds less than its header counts.");
        }
        return static_cast<char>(byte);
    }

    std::string takeText(std::string_view ends) {
        std::string taken(1, takeByte());
        while (bytes_.sgetc() != SourceBuffer::traits_type::eof() &&
               ends.find(taken.back()) == std::string_view::npos &&
               taken.size() < kLongestPlyText) {
            taken += takeByte();
        }
        return taken;
    }

    void readHeader() {
        for (std::size_t lines = 0; lines < kMostPlyHeaderLines; ++lines) {
            const std::string line = text::toLower(takeText("\r\n"));
            std::string_view rest = line;
            const std::string_view keyword = takeWord(rest);
            if (keyword == "end_header") {
                if (line.ends_with('\r') && bytes_.sgetc() == '\n') {
                    takeByte();
                }
                return;
            }
            if (keyword == "format") {
                format_ = takeWord(rest);
            } else if (keyword == "element") {
                Element& element = elements_.emplace_back(Element{std::string(takeWord(rest))});
                element.count = static_cast<std::uint64_t>(readIndex(takeWord(rest)));
                (element.name == "face" ? requireFewTriangles : requireFewVertices)(element.count);
            } else if (keyword == "property" && !elements_.empty()) {
                elements_.back().properties.push_back(readProperty(rest));
            }
        }
        throw InputError("its header has no end_header.");
    }

    static Property readProperty(std::string_view words) {
        Property property;
        std::string_view type = takeWord(words);
        if (type == "list") {
            property.length = findPlyType(takeWord(words));
            type = takeWord(words);
        }
        property.type = findPlyType(type);
        property.name = takeWord(words);
        return property;
    }

    double takeNumber(const PlyType& type) {
        if (format_ == "ascii") {
            std::string word;
            while (text::trim(word).empty()) {
                word = takeText(" \t\r\n");
            }
            return readCoordinate(word);
        }
        const bool bigEndian = format_ == "binary_big_endian";
        std::uint64_t bits = 0;
        for (unsigned index = 0; index < type.bytes; ++index) {
            bits |= std::uint64_t{static_cast<unsigned char>(takeByte())}
                    << (8 * (bigEndian ? type.bytes - 1 - index : index));
        }
        if (type.kind == PlyType::Kind::Float) {
            return type.bytes == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                                   : std::bit_cast<double>(bits);
        }
        const auto range = static_cast<double>(std::uint64_t{1} << (8 * type.bytes));
        const auto value = static_cast<double>(bits);
        return type.kind == PlyType::Kind::Signed && value >= range / 2 ? value - range : value;
    }

    void readList(const Property& property, bool isFace) {
        const double length = takeNumber(*property.length);
        if (std::isnan(length) || length < 0 || length > kLongestPlyList) {
            throw InputError(fmt::format("a list in it has the length {:g}.", length));
        }
        face_.resize(static_cast<std::size_t>(length));
        for (std::int64_t& corner : face_) {
            const double index = takeNumber(*property.type);
            corner = std::abs(index) < 1e18 ? static_cast<std::int64_t>(index) : -1;
        }
        if (isFace) {
            builder_.addFace(vertices_, face_);
        }
    }

    void readItem(const Element& element) {
        Vec3 point;
        for (const Property& property : element.properties) {
            if (property.length != nullptr) {
                readList(property,
                         element.name == "face" && property.name.starts_with("vertex_ind"));
                continue;
            }
            const double value = takeNumber(*property.type);
            if (property.name == "x" || property.name == "y" || property.name == "z") {
                point.*kCoordinates.at(static_cast<std::size_t>(property.name.front() - 'x')) =
                    value;
            }
        }
        if (element.name == "vertex") {
            requireFewVertices(vertices_.size() + 1);
            vertices_.push_back(point);
        }
    }

    SourceBuffer bytes_;
    Builder& builder_;
    std::string format_ = "ascii";
    std::vector<Element> elements_;
    std::vector<Vec3> vertices_;
    std::vector<std::int64_t> face_;
};

}  // namespace

void readPly(ByteSource& source, Builder& builder) {
    PlyReader(source, builder).read();
}

}  // namespace spinneret::mesh
