#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace spinneret::analysis {

/// What a slicer states about a job in its comments. Text is empty where it states nothing.
struct Metadata {
    /// With its version.
    std::string slicer;
    std::optional<double> seconds;
    std::optional<double> filamentMm;
    std::optional<double> filamentGrams;
    std::optional<double> layers;
    std::optional<double> layerHeight;
    std::optional<double> filamentDiameter;
    /// Of the first layer.
    std::optional<double> nozzleTemp;
    std::optional<double> bedTemp;
    bool vase = false;

    /// Of the lowest tool that prints, with the lines that state them.
    std::optional<double> nozzle;
    std::uint64_t nozzleLine = 0;
    std::string material;
    std::uint64_t materialLine = 0;
};

/// Collects metadata from comments anywhere in a file. The first mention of a thing counts. It
/// keeps only what it knows, because a slicer's settings can hold secrets.
class MetadataReader {
public:
    /// For a line that holds no command.
    void read(std::string_view line, std::uint64_t number);

    /// Lists are read for `tool`.
    Metadata finish(std::size_t tool) const;

    /// The last line with something that slicers write only before or after the print.
    std::uint64_t lastSummaryLine() const {
        return lastSummaryLine_;
    }

private:
    struct Stated {
        std::string text;
        std::uint64_t line = 0;
    };

    void readSlicer(std::string_view comment);
    const Stated* find(std::string_view key) const;

    /// By key, in lower case.
    std::map<std::string_view, Stated> stated_;
    std::string slicer_;
    std::uint64_t lastSummaryLine_ = 0;
};

}  // namespace spinneret::analysis
