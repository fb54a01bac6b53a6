#include "server/features/about/metrics.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/features/printers/views.h"
#include "server/model/version.h"

namespace spinneret::about {
namespace {

/// Prometheus's text format, in which all samples of a metric must stand together.
class Exposition {
public:
    void begin(std::string_view name, std::string_view help) {
        name_ = fmt::format("spinneret_{}", name);
        text_ += fmt::format("# HELP {0} {1}\n# TYPE {0} gauge\n", name_, help);
    }

    void add(const std::string& labels, double value) {
        text_ += labels.empty() ? fmt::format("{} {}\n", name_, value)
                                : fmt::format("{}{{{}}} {}\n", name_, labels, value);
    }

    std::string take() {
        return std::move(text_);
    }

private:
    std::string name_;
    std::string text_;
};

/// Names hold no line breaks.
std::string labelsOf(const fleet::Printer& printer) {
    std::string name;
    for (const char c : printer.name()) {
        name.append(c == '"' || c == '\\' ? 1 : 0, '\\');
        name += c;
    }
    return fmt::format(R"(printer="{}",name="{}")", printer.record.id, name);
}

void addTemperatures(Exposition& out, fleet::Fleet& fleet, const char* figure) {
    for (const auto& [id, printer] : fleet.printers().all()) {
        const Json heaters = printers::viewTemperatures(printer.temperatures);
        for (const auto& heater : heaters.items()) {
            if (const Json& value = heater.value().at(figure); value.is_number()) {
                out.add(fmt::format(R"({},heater="{}")", labelsOf(printer), heater.key()), value);
            }
        }
    }
}

}  // namespace

std::string formatMetrics(fleet::Fleet& fleet, std::uint64_t freeBytes) {
    Exposition out;
    const auto forPrinters = [&](const char* name, const char* help, const auto& valueOf) {
        out.begin(name, help);
        for (const auto& [id, printer] : fleet.printers().all()) {
            if (const std::optional<double> value = valueOf(printer)) {
                out.add(labelsOf(printer), *value);
            }
        }
    };
    const auto jobOn = [&](const fleet::Printer& printer) {
        return printer.job ? fleet.jobs().findUnfinished(*printer.job) : nullptr;
    };

    out.begin("build_info", "The version that runs.");
    out.add(fmt::format(R"(version="{}")", version()), 1);
    out.begin("queue_jobs", "Jobs that wait, held ones included.");
    out.add("", static_cast<double>(fleet.jobs().queue().size()));
    out.begin("disk_free_bytes", "Room in the data folder, with the reserve.");
    out.add("", static_cast<double>(freeBytes));
    out.begin("printer_state", "1 for the state that a printer is in.");
    for (const auto& [id, printer] : fleet.printers().all()) {
        for (const std::string_view state : serial::kPrinterStateNames.names) {
            out.add(fmt::format(R"({},state="{}")", labelsOf(printer), state),
                    serial::kPrinterStateNames(fleet.stateOf(printer)) == state ? 1 : 0);
        }
    }
    forPrinters("printer_bed_clear", "1 if its bed counts as clear.",
                [](const fleet::Printer& printer) { return printer.record.bedClear ? 1.0 : 0.0; });
    forPrinters(
        "printer_alarms", "Alarms that nobody has cleared.",
        [](const fleet::Printer& printer) { return static_cast<double>(printer.alarms.size()); });
    forPrinters("job_progress_ratio", "How far its job or card print has come.",
                [&](const fleet::Printer& printer) {
                    if (printer.status.card) {
                        return std::optional(printer.status.card->progress);
                    }
                    return jobOn(printer) != nullptr
                               ? std::optional(jobOn(printer)->record.progress)
                               : std::nullopt;
                });
    forPrinters(
        "job_left_seconds", "The time that its job has left.", [&](const fleet::Printer& printer) {
            return jobOn(printer) != nullptr ? fleet.secondsLeft(*jobOn(printer)) : std::nullopt;
        });
    out.begin("temperature_celsius", "What a heater has.");
    addTemperatures(out, fleet, "actual");
    out.begin("target_temperature_celsius", "What a heater is set to.");
    addTemperatures(out, fleet, "target");

    return out.take();
}

}  // namespace spinneret::about
