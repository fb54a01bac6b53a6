#include <fmt/core.h>

#include <istream>
#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/geometry/mesh/formats.h"
#include "core/geometry/mesh/source_buffer.h"
#include "core/text/strings.h"

namespace spinneret::mesh {
namespace {

/// Takes the file as it streams by. As a document it would need twenty times the memory.
class JsonMeshReader : public nlohmann::json_sax<nlohmann::json> {
public:
    void build(Builder& builder) const {
        if (format_ != "3MJ/1.0") {
            throw InputError(fmt::format("its format is {}, and a 3MJ model's is \"3MJ/1.0\".",
                                         text::quote(format_)));
        }
        for (std::size_t volume = 0; volume < volumes_.size(); ++volume) {
            builder.useMaterial(std::to_string(volume));
            for (const auto& corners : volumes_[volume]) {
                builder.addFace(vertices_, corners);
            }
        }
    }

    bool null() override {
        return true;
    }

    bool boolean(bool) override {
        return true;
    }

    bool binary(binary_t&) override {
        return true;
    }

    bool number_integer(number_integer_t value) override {
        return take(static_cast<double>(value));
    }

    bool number_unsigned(number_unsigned_t value) override {
        return take(static_cast<double>(value));
    }

    bool number_float(number_float_t value, const string_t&) override {
        return take(value);
    }

    bool string(string_t& value) override {
        if (keys_.size() == 1 && keys_.front() == "format") {
            format_ = value;
        }
        return true;
    }

    bool key(string_t& name) override {
        keys_.back() = name;
        return true;
    }

    bool start_object(std::size_t) override {
        if (keys_.size() == 2 && keys_.front() == "volumes") {
            volumes_.emplace_back();
        }
        return enter();
    }

    bool start_array(std::size_t) override {
        numbers_.clear();
        return enter();
    }

    bool end_object() override {
        keys_.pop_back();
        return true;
    }

    bool end_array() override {
        keys_.pop_back();
        if (keys_.size() == 3 && keys_.front() == "vertices" && keys_.back() == "c") {
            requireThree("c");
            requireFewVertices(vertices_.size() + 1);
            vertices_.push_back({numbers_[0], numbers_[1], numbers_[2]});
        } else if (keys_.size() == 5 && keys_.front() == "volumes" && keys_.back() == "v" &&
                   !volumes_.empty()) {
            requireThree("v");
            requireFewTriangles(++triangles_);
            std::ranges::transform(
                numbers_, volumes_.back().emplace_back().begin(), [](double index) {
                    return static_cast<std::int64_t>(std::clamp(index, -1e18, 1e18));
                });
        }
        return true;
    }

    bool parse_error(std::size_t position, const std::string&,
                     const nlohmann::json::exception&) override {
        throw InputError(fmt::format("its JSON is broken or cut off at byte {}.", position));
    }

private:
    bool enter() {
        if (keys_.size() >= limits::kNestingDepth) {
            throw LimitError(fmt::format("it is nested deeper than the limit of {} levels.",
                                         limits::kNestingDepth));
        }
        keys_.emplace_back();
        return true;
    }

    bool take(double number) {
        if (numbers_.size() <= 3) {
            numbers_.push_back(number);
        }
        return true;
    }

    void requireThree(std::string_view name) const {
        if (numbers_.size() != 3) {
            throw InputError(fmt::format("each {} in it must be three numbers.", name));
        }
    }

    /// The way to where the reader stands. A list has an empty one.
    std::vector<std::string> keys_;
    std::vector<double> numbers_;
    std::string format_;
    std::vector<Vec3> vertices_;
    std::vector<std::vector<std::array<std::int64_t, 3>>> volumes_;
    std::uint64_t triangles_ = 0;
};

}  // namespace

void read3mj(ByteSource& source, Builder& builder) {
    SourceBuffer bytes(source);
    std::istream stream(&bytes);
    JsonMeshReader reader;
    nlohmann::json::sax_parse(stream, &reader, nlohmann::json::input_format_t::json, true, true);
    reader.build(builder);
}

}  // namespace spinneret::mesh
