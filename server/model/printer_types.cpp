#include "server/model/printer_types.h"

#include <fmt/format.h>

#include "core/text/strings.h"
#include "serial/link/values.h"
#include "server/model/problem.h"

namespace spinneret {
namespace {

using namespace schema;

/// A letter, or NUL for none.
Type rotaryAxis() {
    Type type = nullable(choice({"A", "B", "C", "U", "V", "W"}));
    type.show = [](const Json& axis) {
        return axis == 0 ? Json() : Json(std::string(1, axis.get<char>()));
    };
    type.load = [](const Json& letter) {
        return Json(letter.get<std::string>().at(0));
    };
    type.read = [](const Params& params, const std::string& name, const Json&) {
        const std::string letter = params.textOr(name, "");
        if (letter.size() > 1 || !text::contains(kRotaryLetters, letter)) {
            throw Problem(HttpStatus::Unprocessable,
                          name + " must be A, B, C, U, V or W, or null.");
        }
        return letter.empty() ? Json() : Json(letter.front());
    };
    return type;
}

const FieldTable<Head>& headTable() {
    // clang-format off
    static const FieldTable<Head> table(nullptr, {
        {"rotationAxis", &Head::rotationAxis, rotaryAxis(), "The letter of the axis that rotates a tilted nozzle",
         kSetting, {nullptr, "Rotation axis"}},
        {"tiltAxis", &Head::tiltAxis, rotaryAxis(), "The letter of the axis that tilts it",
         kSetting, {nullptr, "Tilt axis"}},
        {"endless", &Head::endless, boolean(), "Otherwise it rotates only from -180° to 180°",
         kSetting, {nullptr, "It rotates without end"}},
        {"rotationOffset", &Head::rotationOffset, number(-360, 360), "At -90°, a rotation of 0 leans the nozzle to the front",
         kSetting, {nullptr, "Rotation offset", "°"}},
        {"nozzleTilt", &Head::nozzleTilt, number(0, 90), "Without one, 45° if it only rotates or has a belt, and else upright",
         kSetting, {nullptr, "Fixed tilt of the nozzle", "°"}},
        {"belt", &Head::belt, boolean(), "Its Y runs up a tilted gantry, and its Z moves a belt",
         kSetting, {nullptr, "It prints on a belt"}},
    });
    // clang-format on
    return table;
}

std::vector<std::string> namesOf(const Fields& fields) {
    std::vector<std::string> names(fields.size());
    std::ranges::transform(fields, names.begin(), &Field::name);
    return names;
}

Json readHead(const Params& params, const std::string& name, const Json&) {
    constexpr double kUsualTilt = 45;
    const Params given = params.object(name);
    given.refuseOthersThan(namesOf(headTable().fields()));
    Head head = headTable().create(given);
    if (head.tiltAxis != '\0' &&
        (head.rotationAxis == '\0' || head.rotationAxis == head.tiltAxis)) {
        throw Problem(HttpStatus::Unprocessable,
                      "A tiltAxis needs a rotationAxis with another letter.");
    }
    if (head.tiltAxis != '\0') {
        head.nozzleTilt = 0;
    } else if (!given.has("nozzleTilt") && (head.belt || head.rotationAxis != '\0')) {
        head.nozzleTilt = kUsualTilt;
    }
    return head;
}

Fields scriptFields() {
    // clang-format off
    return {
        {"connect", string(), "After connecting, unless a part is on the bed", 0, {nullptr, "Connect"}},
        {"start", string(), "Before a job's first line", 0, {nullptr, "Start"}},
        {"pause", string(), "After parking", 0, {nullptr, "Pause"}},
        {"resume", string(), "After reheating, before the nozzle goes back", 0, {nullptr, "Resume"}},
        {"cancel", string(), "After the heaters are off and the head is parked", 0, {nullptr, "Cancel"}},
        {"end", string(), "After a job's last line", 0, {nullptr, "End"}},
        {"eject", string(), "After the end. The bed then counts as clear, and the next job starts", 0, {nullptr, "Eject"}},
    };
    // clang-format on
}

Json readScripts(const Params& params, const std::string& name, Json scripts) {
    const Params given = params.object(name);
    const std::vector<std::string> hooks = namesOf(scriptFields());
    given.refuseOthersThan(hooks);
    for (const std::string& hook : hooks) {
        if (given.has(hook) && given.text(hook).empty()) {
            scripts.erase(hook);
        } else if (given.has(hook)) {
            scripts[hook] = given.text(hook);
        }
    }
    return scripts;
}

}  // namespace

const FieldTable<CameraSettings>& cameraSettingsTable() {
    // clang-format off
    static const FieldTable<CameraSettings> table("Camera", {
        {"url", &CameraSettings::url, nullable(line()), "Spinneret fetches it over http or https, and shows it only to those who are signed in",
         kSetting, {"Camera", "URL of its MJPEG stream or snapshot", nullptr, "No camera"}},
        {"timelapse", &CameraSettings::timelapse, boolean(), "Take a frame at each layer of a job, and make a video of them",
         kSetting, {"Camera", "Make a timelapse of each job (needs ffmpeg)"}},
        {"upsideDown", &CameraSettings::upsideDown, boolean(), "Tells clients to turn the image by 180°",
         kSetting, {"Camera", "It is mounted upside down"}},
    });
    // clang-format on
    return table;
}

void to_json(Json& json, const Head& head) {
    json = headTable().view(head);
}

void from_json(const Json& json, Head& head) {
    headTable().load(json, head);
}

Type baudRate() {
    const Type rate = integer(300, 12'000'000);
    return {[rate](Json& components) {
                return Json{{"oneOf", {rate.describe(components), {{"const", "auto"}}}}};
            },
            [rate](const Params& params, const std::string& name, const Json& current) {
                return params.document(name) == "auto" ? current : rate.read(params, name, current);
            }};
}

Type dialectOrAuto() {
    const auto& dialects = serial::kDialectNames.names;
    std::vector<std::string_view> names{"auto"};
    names.insert(names.end(), dialects.begin(), dialects.end());
    const Type dialect = oneOf(serial::kDialectNames);
    Type type = choice(names);
    type.show = [dialect](const Json& value) {
        return value.is_null() ? Json("auto") : dialect.show(value);
    };
    type.load = dialect.load;
    type.read = [dialect](const Params& params, const std::string& name, const Json&) {
        const std::string given = params.text(name);
        if (given != "auto" && !serial::kDialectNames.find(given)) {
            throw Problem(
                HttpStatus::Unprocessable,
                fmt::format("{} must be auto or one of {}, not {}.", name,
                            fmt::join(serial::kDialectNames.names, ", "), text::quote(given)));
        }
        return dialect.load(given);
    };
    return type;
}

std::vector<const char*> dialectTitles() {
    return {"Auto",
            "Unknown firmware",
            "Marlin 1.1.0",
            "Creality's Marlin 1.1.6",
            "Marlin 1.1.9",
            "Marlin 2.0",
            "Marlin 2.1",
            "Prusa-Firmware (MK3S)",
            "Buddy (MINI, MK4)"};
}

Type hookScripts() {
    Type type = named("Scripts", requestObject(scriptFields()));
    type.read = readScripts;
    return type;
}

Type wholeHead() {
    Type type = clearedByNull(named("Head", requestObject(headTable().requestFields())));
    type.read = readHead;
    return type;
}

}  // namespace spinneret
