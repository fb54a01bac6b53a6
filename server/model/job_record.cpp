#include "server/model/job_record.h"

#include "server/model/file_names.h"
#include "server/model/printer_types.h"

namespace spinneret {
namespace {

schema::Type jobName() {
    schema::Type type = schema::string();
    type.read = [](const Params& params, const std::string& name, const Json&) {
        return cleanName(params.text(name));
    };
    return type;
}

}  // namespace

const schema::FieldTable<JobRecord>& jobTable() {
    using namespace schema;
    using J = JobRecord;
    const auto input = [](auto member) {
        return path(&J::inputs, member);
    };
    const auto queued = [](auto member) {
        return path(&J::queuePosition, member);
    };
    // A row that is not kStored has a column of its own.
    // clang-format off
    static const FieldTable<J> table(nullptr, {
        {"id", &J::id, integer(), "", kShown},
        {"name", &J::name, jobName(), "By default, that of its main file", kShown | kSettable},
        {"state", &J::state, oneOf(kJobStateNames), "", kShown},
        {"error", &J::error, nullable(string()), "", kShown},
        {"printer", &J::boundPrinter, clearedByNull(integer()), "The printer that it is for. Null is any that fits", kSettable | kWhileQueued},
        {"generator", input(&JobInputs::generator), nullable(string()), "Null for ready G-code", kShown},
        {"plate", input(&JobInputs::plate), integer(1, 10'000), "Of a .gcode.3mf. By default its first", kSettable | kStored},
        {"postProcess", input(&JobInputs::postProcess), commaList(), "A chain, such as \"weld, pause z=5\"", kSettable | kStored},
        {"material", input(&JobInputs::material), label(), "In place of what the G-code states", kSettable | kStored},
        {"priority", queued(&QueuePosition::priority), integer(-1000, 1000), "Higher goes first", kSetting | kWhileQueued},
        {"held", queued(&QueuePosition::held), boolean(), "It does not start until it is released", kSetting | kWhileQueued},
        {"tags", queued(&QueuePosition::tags), tags(), "It goes only to a printer that has them all", kSetting | kWhileQueued},
        {"createdBy", &J::createdBy, nullable(string()), "", kShown | kStored},
        {"recipe", &J::madeFromRecipe, nullable(string()), "The hash of the recipe that it was printed from", kShown},
        {"createdAt", &J::createdAt, integer(), "", kShown},
        {"startedAt", &J::startedAt, nullable(integer()), "", kShown},
        {"finishedAt", &J::finishedAt, nullable(integer()), "", kShown},
        {"position", queued(&QueuePosition::position), number(), "", kStored},
        {"madeFromRecipe", &J::madeFromRecipe, string(), "", kStored},
        {"libraryPath", &J::libraryPath, string(), "", kStored},
        {"processedBy", &J::processedBy, string(), "", kStored},
        {"startedUncleared", &J::startedUncleared, boolean(), "", kStored},
        {"overriddenErrors", path(&J::overridden, &analysis::Override::errors), anything(), "", kStored},
        {"cancelledObjects", &J::cancelledObjects, anything(), "", kStored},
    });
    // clang-format on
    return table;
}

void to_json(Json& json, const MachineLimits& machine) {
    json = {{"bed", machine.bed},
            {"maxNozzleTemp", machine.maxNozzleTemp},
            {"maxBedTemp", machine.maxBedTemp},
            {"head", machine.head}};
    putIfKnown(json, "nozzle", machine.nozzle);
}

void from_json(const Json& json, MachineLimits& machine) {
    machine = {json.at("bed").get<Vec3>(), json.at("maxNozzleTemp"), json.at("maxBedTemp"),
               getIfKnown<double>(json, "nozzle"), json.value("head", Head{})};
}

}  // namespace spinneret
