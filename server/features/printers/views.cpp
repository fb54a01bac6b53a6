#include "server/features/printers/views.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "server/model/analysis_view.h"
#include "server/model/head_json.h"

namespace spinneret::api {
namespace {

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

Json viewUnsupported(const serial::Status& status) {
    Json view = Json::object();
    for (const auto& [feature, reason] : status.unsupported) {
        view[std::string(serial::kFeatureNames(feature))] = reason;
    }
    return view;
}

Json viewQuestion(const std::optional<serial::Question>& question) {
    if (!question) {
        return nullptr;
    }
    return {{"text", question->text},
            {"choices", question->choices},
            {"atPrinter", question->atPrinter}};
}

Json viewSecondsLeft(const fleet::Job& job, std::optional<double> seconds) {
    if (job.record.state == store::JobState::Done) {
        return 0;
    }
    return seconds ? Json(std::ceil(*seconds)) : Json();
}

Json viewLine(const fleet::Job& job) {
    const std::uint64_t line = job.progress.line();
    const bool known = line > 0 && line != serial::JobProgress::kAllSent;
    return known && isRunning(job.record.state) ? Json(line) : Json();
}

}  // namespace

Json viewPrinter(fleet::Fleet& fleet, const fleet::Printer& printer) {
    const store::PrinterSettings& settings = printer.record.settings;
    const auto& limits = printer.record.capabilities.limits;
    const auto inUse = printer.record.dialect();
    Json view{
        {"id", printer.record.id},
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
        {"nozzle", orNull(settings.machine.nozzle)},
        {"head", store::encodeHead(settings.machine.head)},
        {"material", orNull(settings.material)},
        {"postProcess", orNull(settings.postProcess)},
        {"arcs", store::kArcsNames(settings.arcs)},
        {"showProgress", settings.showProgress},
        {"tags", settings.tags},
        {"inService", settings.inService},
        {"demandsClearBed", settings.demandsClearBed},
        {"camera", settings.camera.url.empty() ? Json()
                                               : Json{{"timelapse", settings.camera.timelapse},
                                                      {"upsideDown", settings.camera.upsideDown}}},
        {"offsets", printer.offsets.byHeater},
        {"isDefault", printer.record.id == fleet.printers().defaultId()},
        {"limits", limits ? Json(limits->report()) : Json()},
        {"question", viewQuestion(printer.status.question)},
        {"alarms", viewAlarms(printer.alarms)},
        {"warnings", printer.status.warnings},
        {"dialect", settings.dialect ? serial::kDialectNames(*settings.dialect) : "auto"},
        {"detectedDialect", inUse ? Json(serial::kDialectNames(*inUse)) : Json()},
        {"unsupported", viewUnsupported(printer.status)},
        {"card", viewCard(printer.status.card)},
        {"busy", orNull(printer.status.busy)},
        {"heatedByHand", printer.status.heatedByHand}};
    for (const store::TimeoutField& field : store::kTimeoutFields) {
        view[field.name] = settings.timeouts.*field.seconds;
    }
    return view;
}

Json viewCard(const std::optional<serial::CardPrint>& card) {
    return card ? Json{{"file", orNull(card->file)}, {"progress", rounded(card->progress, 1e6)}}
                : Json();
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
            {"fan", rounded(health.commanded.fan)},
            {"speedFactor", rounded(100 * health.commanded.speedFactor)},
            {"flowFactor", rounded(100 * health.commanded.flowFactor)},
            {"commandedPosition",
             health.commanded.isLocated() ? viewPoint(health.commanded.position) : Json()},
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
    const auto [wait, findings, secondsLeft] = fleet.estimateOf(job);
    return {
        {"id", record.id},
        {"name", record.name},
        {"state", store::kJobStateNames(record.state)},
        {"printer", orNull(record.printer ? record.printer : record.boundPrinter)},
        {"progress", rounded(record.progress, 1e6)},
        {"secondsLeft", viewSecondsLeft(job, secondsLeft)},
        {"slicing", record.state == store::JobState::Preparing ? orNull(job.slicing) : Json()},
        {"line", viewLine(job)},
        {"error", orNull(record.error)},
        {"waitingFor", orNull(wait.reason)},
        {"overridable", wait.overridable},
        {"priority", record.queuePosition.priority},
        {"position", std::get<1>(fleet::JobRegistry::placeOf(record))},
        {"held", record.queuePosition.held},
        {"tags", record.queuePosition.tags},
        {"createdBy", orNull(record.createdBy)},
        {"recipe", orNull(record.madeFromRecipe)},
        {"generator", orNull(record.inputs.generator)},
        {"postProcess", orNull(record.analysis ? record.processedBy : record.inputs.postProcess)},
        {"analysis", record.analysis
                         ? viewAnalysis(*record.analysis, findings, record.cancelledObjects)
                         : Json()},
        {"createdAt", record.createdAt},
        {"startedAt", orNull(record.startedAt)},
        {"finishedAt", orNull(record.finishedAt)}};
}

Json viewIdentity(const store::Identity& identity) {
    return {
        {"id", identity.id}, {"name", identity.name}, {"role", store::kRoleNames(identity.role)}};
}

}  // namespace spinneret::api
