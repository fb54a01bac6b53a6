#include "server/api/views.h"

#include <cmath>
#include <nlohmann/json.hpp>

namespace spinneret::api {
namespace {

template <typename T>
Json orNull(const std::optional<T>& value) {
    return value ? Json(*value) : Json();
}

Json orNull(const std::string& text) {
    return text.empty() ? Json() : Json(text);
}

double rounded(double value, double perUnit = 1000) {
    return std::round(value * perUnit) / perUnit;
}

Json viewPoint(const Vec3& point) {
    return {rounded(point.x), rounded(point.y), rounded(point.z)};
}

Json viewReading(const serial::Reading& reading) {
    return {{"actual", orNull(reading.actual)}, {"target", orNull(reading.target)}};
}

Json viewAlarms(const std::vector<store::Alarm>& alarms) {
    Json view = Json::array();
    for (const store::Alarm& alarm : alarms) {
        view.push_back(
            {{"kind", alarm.kind}, {"message", alarm.message}, {"time", alarm.raisedAt}});
    }
    return view;
}

Json viewWarnings(const serial::Status& status) {
    Json warnings = Json::array();
    if (status.unprotected) {
        warnings.push_back(
            "This firmware has no thermal protection, so a failed heater can start a fire. Do not "
            "leave it alone.");
    }
    return warnings;
}

Json viewQuestion(const std::optional<serial::Question>& question) {
    return question ? Json{{"text", question->text}, {"choices", question->choices}} : Json();
}

Json viewFinding(const gcode::Finding& finding) {
    return {{"level", gcode::kLevelNames(finding.level)},
            {"line", finding.line == 0 ? Json() : Json(finding.line)},
            {"message", finding.message}};
}

Json viewAnalysis(const gcode::Analysis& analysis, const std::optional<gcode::Finding>& blocker) {
    Json findings = Json::array();
    if (blocker) {
        findings.push_back(viewFinding(*blocker));
    }
    for (const gcode::Finding& finding : analysis.findings) {
        findings.push_back(viewFinding(finding));
    }
    const Box& box = analysis.plastic;
    return {{"seconds", rounded(analysis.seconds)},
            {"filamentMm", rounded(analysis.filamentMm)},
            {"layers", analysis.layers},
            {"commands", analysis.commands},
            {"min", box.empty() ? Json() : viewPoint(box.min)},
            {"max", box.empty() ? Json() : viewPoint(box.max)},
            {"findings", findings}};
}

Json viewSecondsLeft(fleet::Fleet& fleet, const store::JobRecord& job) {
    if (job.state == store::JobState::Done) {
        return 0;
    }
    if (!job.analysis || isFinished(job.state)) {
        return nullptr;
    }
    // A virtual printer runs faster than life.
    const double speed = job.printer ? fleet.printers().get(*job.printer).address.speed : 1;
    return std::ceil(job.analysis->seconds * (1 - job.progress) / speed);
}

}  // namespace

Json viewPrinter(fleet::Fleet& fleet, const fleet::Printer& printer) {
    const store::PrinterSettings& settings = printer.record.settings;
    Json view{{"id", printer.record.id},
              {"name", settings.name},
              {"state", serial::kPrinterStateNames(fleet.stateOf(printer))},
              {"error", orNull(printer.status.problem)},
              {"bedClear", printer.record.bedClear},
              {"temperatures", viewTemperatures(printer.temperatures)},
              {"job", orNull(printer.job)},
              {"firmware", orNull(printer.status.firmware)},
              {"port", settings.port},
              {"baud", settings.baud},
              {"bed", viewPoint(settings.machine.bed)},
              {"sending", serial::kSendingNames(settings.sending)},
              {"maxNozzleTemp", settings.machine.maxNozzleTemp},
              {"maxBedTemp", settings.machine.maxBedTemp},
              {"scripts", settings.scripts},
              {"question", viewQuestion(printer.status.question)},
              {"alarms", viewAlarms(printer.alarms)},
              {"warnings", viewWarnings(printer.status)}};
    for (const store::TimeoutField& field : store::kTimeoutFields) {
        view[field.name] = settings.timeouts.*field.seconds;
    }
    return view;
}

Json viewTemperatures(const serial::Temperatures& temperatures) {
    Json view{{"bed", viewReading(temperatures.bed)}};
    for (std::size_t tool = 0; tool < temperatures.toolCount(); ++tool) {
        view["tool" + std::to_string(tool)] = viewReading(temperatures.tools.at(tool));
    }
    if (temperatures.chamber.actual) {
        view["chamber"] = viewReading(temperatures.chamber);
    }
    return view;
}

Json viewHealth(const serial::Driver::Health& health) {
    const serial::LinkHealth& link = health.link;
    return {{"lines", link.lines},
            {"linesPerSecond", rounded(link.linesPerSecond, 10)},
            {"resends", link.resends},
            {"roundTripMs",
             link.roundTripSeconds ? Json(rounded(*link.roundTripSeconds * 1000)) : Json()},
            {"plannerRanDry", link.plannerRanDry},
            {"sendsAhead", health.sendsAhead},
            {"position", health.position ? viewPoint(*health.position) : Json()}};
}

Json viewRecovery(const fleet::RecoveryOffer& offer) {
    Json heights = Json::array();
    for (const gcode::LayerStart& layer : offer.layers) {
        heights.push_back(rounded(layer.z));
    }
    return {{"layer", orNull(offer.layer)},
            {"z", offer.nozzleZ ? Json(rounded(*offer.nozzleZ)) : Json()},
            {"layerHeights", heights}};
}

Json viewSample(const fleet::TemperatureSample& sample) {
    return {{"time", sample.time}, {"temperatures", viewTemperatures(sample.temperatures)}};
}

Json viewJob(fleet::Fleet& fleet, const fleet::Job& job) {
    const store::JobRecord& record = job.record;
    return {
        {"id", record.id},
        {"name", record.name},
        {"state", store::kJobStateNames(record.state)},
        {"printer", orNull(record.printer ? record.printer : record.boundPrinter)},
        {"progress", rounded(record.progress, 1e6)},
        {"secondsLeft", viewSecondsLeft(fleet, record)},
        {"error", orNull(record.error)},
        {"waitingFor", orNull(job.wait.reason)},
        {"overridable", job.wait.overridable},
        {"generator", orNull(record.recipe.generator)},
        {"analysis", record.analysis ? viewAnalysis(*record.analysis, job.wait.finding) : Json()},
        {"createdAt", record.createdAt},
        {"startedAt", orNull(record.startedAt)},
        {"finishedAt", orNull(record.finishedAt)}};
}

}  // namespace spinneret::api
