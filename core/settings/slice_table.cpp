#include "core/settings/slice_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "core/settings/settings.h"
#include "core/settings/table.h"
#include "core/text/strings.h"

namespace spinneret::settings {
namespace {

constexpr std::string_view kFromMaterial = "filament_type";

struct Material {
    std::string_view name;
    std::string_view bedTemp;
    std::string_view hotendTemp;
    std::string_view maxSpeed;
    std::string_view fanSpeed;
};

constexpr auto kMaterials = std::to_array<Material>({
    {"pla", "45", "205", "75", "100"},
    {"abs", "90", "230", "75", "15"},
    {"pet", "70", "230", "75", "50"},
    {"petg", "70", "230", "75", "50"},
    {"nylon", "70", "255", "75", "20"},
    {"pc", "130", "290", "75", "15"},
    {"pp", "110", "250", "75", "50"},
    {"hips", "100", "230", "30", "30"},
    {"pva", "60", "220", "30", "100"},
    {"softpla", "30", "230", "30", "100"},
    {"tpe", "30", "220", "30", "100"},
    {"tpu", "50", "250", "30", "100"},
});

/// A row's texts must last as long as the table.
std::string_view keptText(std::string text) {
    static std::deque<std::string> texts;
    return texts.emplace_back(std::move(text));
}

Setting with(Setting setting, Cap cap, std::string_view alias = {}) {
    setting.cap = cap;
    setting.alias = alias;
    return setting;
}

Setting alsoCalled(std::string_view alias, const Setting& setting) {
    return with(setting, Cap::None, alias);
}

std::vector<Setting> printerRows() {
    return {
        {"bed_geometry", Type::Choice, "", 0, 0, "Rectangular", "A cylindrical bed is round",
         "Rectangular Cylindrical", "Bed shape"},
        with(
            {"bed_size_x", Type::Number, "mm", 1, 5000, "200", "Width of the bed", "", "Bed width"},
            Cap::BedX),
        with(
            {"bed_size_y", Type::Number, "mm", 1, 5000, "200", "Depth of the bed", "", "Bed depth"},
            Cap::BedY),
        with({"bed_size_z", Type::Number, "mm", 1, 5000, "5000",
              "Tallest print that the printer makes", "", "Print height"},
             Cap::BedZ),
        with({"bed_center_x", Type::Number, "mm", -2500, 2500, kAutomatic,
              "X of the bed's centre; auto is half its width"},
             Cap::MiddleX),
        with({"bed_center_y", Type::Number, "mm", -2500, 2500, kAutomatic,
              "Y of the bed's centre; auto is half its depth"},
             Cap::MiddleY),
        {"start_gcode", Type::Text, "", 0, 0, "",
         "Start code, with \\n between its lines; without any, G28", "", "Start code"},
        {"end_gcode", Type::Text, "", 0, 0, "", "End code; without any, the nozzle lifts", "",
         "End code"},
        {"gcode_comments", Type::Boolean, "", 0, 1, "true",
         "List the settings at the top of the G-code"},
        {"travel_rate_xy", Type::Number, "mm/s", 1, 1000, "100",
         "Speed of moves that lay no plastic", "", "Travel speed"},
        {"travel_rate_z", Type::Number, "mm/s", 0.1, 30, "5", "Speed of moves up and down", "",
         "Z speed"},
        {"retract_enable", Type::Boolean, "", 0, 1, "true",
         "Pull the filament back for a travel that crosses a wall", "", "Retract"},
        alsoCalled("retractLength", {"retract_dist", Type::Number, "mm", 0, 20, "3",
                                     "How far it is pulled back", "", "Retract length"}),
        {"retract_speed", Type::Number, "mm/s", 0, 200, "60", "Speed of a retraction"},
        {"retract_lift", Type::Number, "mm", 0, 10, "0",
         "How far the nozzle lifts for such a travel"},
    };
}

std::vector<Setting> placingRows() {
    return {
        {"scale", Type::NumberList, "", -100'000, 100'000, "[1]",
         "One factor, or three for X, Y and Z; below 0 it mirrors"},
        {"rotate", Type::NumberList, "°", -360, 360, "[0]",
         "One angle about Z, or three: about X, then Y, then Z"},
        {"recenter", Type::Boolean, "", 0, 1, "false",
         "Take the middle of its footprint for the model's origin"},
        {"translate", Type::NumberList, "mm", -100'000, 100'000, "[]",
         "Moves the model away from its origin, after scale and rotate"},
        {"bed_center", Type::NumberList, "mm", -5000, 5000, "[]",
         "X and Y at which that origin lands; without it, the model is centred", "",
         "Origin on the bed"},
        {"model_spacing", Type::Number, "mm", 0.5, 100, "6", "Between several models"},
        {"random_pos", Type::Boolean, "", 0, 1, "false",
         "Print off the centre, to spread the wear on the bed", "", "Random place"},
        {"random_seed", Type::Integer, "", 0, 1e9, kAutomatic,
         "Chooses that place; auto takes it from the model"},
        {"report_faults", Type::Boolean, "", 0, 1, "true",
         "Warn of faults in a mesh; they are mended either way"},
        {"modifiers", Type::Text, "", 0, 0, "",
         "Settings by region, as in box 0,0,0 20,20,5: shell_count=4; mesh 1: infill_density=100"},
        {"engine", Type::Text, "", 0, 0, "mesh",
         "mesh, voxel, raster, or another slicer that the server's config file names"},
        {"voxelSize", Type::Number, "mm", 0.005, 10, kAutomatic,
         "For voxel; auto is 0.1, or a 500th of the longest side"},
        {"voxelCount", Type::Integer, "", 4, 20'000, kAutomatic,
         "Voxels along the longest side, in place of that"},
        {"pixelSize", Type::Number, "mm", 0.001, 2, "0.05", "For raster"},
        {"engine_settings", Type::Text, "", 0, 0, "",
         "For another slicer: its own settings, as in ironing=1; fill_angle=30"},
    };
}

std::vector<Setting> layerRows() {
    return {
        {"layer_height", Type::Number, "mm", 0.01, 2, "0.2", "Height of a layer"},
        {"first_layer_height", Type::Number, "mm", 0.01, 2, kAutomatic,
         "Height of the first; auto is layer_height"},
        {"adaptive_layers", Type::Boolean, "", 0, 1, "false",
         "Lower layers on shallow slopes, and taller ones on upright walls"},
        {"minLayer", Type::Number, "mm", 0.01, 2, "0.08", "The lowest adaptive or non-planar layer",
         "", "Lowest layer"},
        {"maxLayer", Type::Number, "mm", 0.01, 2, "0.3", "The tallest adaptive or non-planar layer",
         "", "Tallest layer"},
        {"cusp_height", Type::Number, "mm", 0.005, 1, "0.08",
         "How far an adaptive layer's step may stand from the surface"},
    };
}

std::vector<Setting> nonPlanarRows() {
    return {
        {"slicing", Type::Choice, "", 0, 0, kAutomatic,
         "The shape of the layers; auto is planar, unless the settings below or axis imply another",
         "planar tilted conic cylindrical spherical surface", "Shape of the layers"},
        {"plan", Type::Text, "", 0, 0, "",
         "Segments with their own layers, as JSON; auto proposes them from the overhangs"},
        {"angle", Type::Number, "°", 0, kSteepestLayer, "45", "Slope of conic and tilted layers"},
        {"mode", Type::Choice, "", 0, 0, "outside",
         "Cones for overhangs that point away from the centre, or toward it", "outside inside"},
        {"center", Type::NumberList, "mm", -100'000, 100'000, "[]",
         "x,y or x,y,z in the model; without it, the middle of its footprint", "", "Centre"},
        {"direction", Type::NumberList, "", -1000, 1000, "[]",
         "x,y,z: where planar layers advance, tilted ones fall, or a cylinder's axis points"},
        {"surface", Type::Text, "", 0, 0, "",
         "flat, convex, concave, wave, bezier, nurbs, top or mesh, with its numbers"},
        {"surfaceEnd", Type::Text, "", 0, 0, "",
         "Another, into which surface blends as the print rises", "", "Last surface"},
        {"path", Type::NumberList, "mm", -100'000, 100'000, "[]",
         "x,y,z of each point of a line along which planar layers turn"},
        {"bend_radius", Type::Number, "mm", 0.1, 5000, kAutomatic,
         "Of that line's corners; auto is as wide as there is room for"},
        {"curve_tolerance", Type::Number, "mm", 0.005, 0.2, "0.02",
         "How far the bent mesh and the moves may stray"},
        {"subdivide", Type::Integer, "", 0, 8, kAutomatic,
         "Times that each triangle is quartered, beyond what the tolerance asks"},
        {"inter_steps", Type::Number, "", 0, 20, kAutomatic,
         "Least pieces of a move to the mm, beyond what the tolerance asks", "",
         "Pieces to the mm"},
        {"erate", Type::Number, "", 0.1, 5, "1", "Multiplies the flow of these layers", "",
         "Flow factor"},
        {"efmin", Type::Number, "", 0, 10, "0.01",
         "The least that bending multiplies a bead's plastic by", "", "Least flow by bending"},
        {"efmax", Type::Number, "", 0.01, 100, "3", "The most", "", "Most flow by bending"},
        {"max_speed", Type::Number, "mm/min", 0, 60'000, "0",
         "No bead of these layers is faster; 0 sets no limit"},
    };
}

std::vector<Setting> headRows() {
    constexpr std::string_view kLetters = "A B C U V W";
    return {
        {"axis", Type::Integer, "", 3, 5, kAutomatic,
         "3, 4 with a tilted nozzle that rotates, or 5 with a tilt too; auto goes by the layers",
         "", "Axes"},
        {"clearanceAngle", Type::Number, "°", 0, 85, "25",
         "From the plane square to the nozzle, up to the nozzle's body"},
        {"nozzle_tilt", Type::Number, "°", 0, 90, kAutomatic,
         "On 3 or 4 axes; auto is angle, or upright for all but tilted layers on 3"},
        {"belt", Type::Boolean, "", 0, 1, "false",
         "Write tilted layers for a belt printer: Y up the gantry, and Z along the belt"},
        {"rot_gcode", Type::Choice, "", 0, 0, "A", "The letter of the rotation", kLetters,
         "Rotation word"},
        {"tilt_gcode", Type::Choice, "", 0, 0, "B", "The letter of the tilt", kLetters,
         "Tilt word"},
        {"rot_revolv", Type::Integer, "", 0, 1, "0",
         "0 if the head turns without end, and 1 if only from -180° to 180°", "", "Only one turn"},
        {"rot_offset", Type::Number, "°", -360, 360, "-90",
         "Added to the rotation; at -90, a rotation of 0 leans the nozzle toward -Y", "",
         "Rotation offset"},
        {"rot_fixed", Type::Number, "°", -360, 360, kAutomatic,
         "Holds the rotation, and turns tilted layers with it", "", "Fixed rotation"},
        {"rot_speed", Type::Number, "°/s", 1, 10'000, "360", "The head turns and tilts no faster",
         "", "Rotation speed"},
        {"zoff", Type::Number, "mm", -10, 100, "0", "Added to each Z, unless all layers are level",
         "", "Z offset"},
        {"motion_minz", Type::Number, "mm", 0, 100, "0.2", "No travel is lower", "",
         "Lowest travel"},
    };
}

std::vector<Setting> wallRows() {
    return {
        {"line_width", Type::Number, "mm", 0.1, 10, kAutomatic,
         "Width of a bead; auto is 1.125 nozzles"},
        {"shell_count", Type::Integer, "", 1, 10, "2", "Beads side by side in a wall", "", "Walls"},
        {"top_layers", Type::Integer, "", 0, 100, "3", "Solid layers under each top"},
        {"bottom_layers", Type::Integer, "", 0, 100, "3", "Solid layers over each bottom"},
        {"outerWallFirst", Type::Boolean, "", 0, 1, "false",
         "Print walls from the outside in, which keeps holes nearer to size"},
        {"holeCompensation", Type::Choice, "", 0, 0, "off",
         "Widen round holes: by the geometry of an arc, or to the polygon of hole",
         "off arc polyhole"},
        {"thin_walls", Type::Boolean, "", 0, 1, "true",
         "Print parts that are too thin for two beads with one"},
        {"gap_fill", Type::Boolean, "", 0, 1, "true", "Fill narrow gaps between walls"},
        {"seam", Type::Choice, "", 0, 0, "aligned",
         "Where a wall starts; aligned and nearest prefer corners", "aligned nearest rear random"},
        {"random_starts", Type::Boolean, "", 0, 1, "false", "The same as seam = random"},
    };
}

std::vector<Setting> infillRows() {
    return {
        {"infill_density", Type::Number, "%", 0, 100, "30", "How much of the inside is plastic"},
        {"infill_type", Type::Choice, "", 0, 0, "Grid", "Its pattern",
         "Lines Grid Triangles Hexagons Gyroid"},
        {"infill_overlap", Type::Number, "mm", 0, 1, "0.15",
         "How far infill and skins reach into the wall"},
        {"infill_link", Type::Number, "mm", 0, 1000, "10",
         "Infill lines are joined along the wall where that is no longer than this"},
    };
}

std::vector<Setting> supportRows() {
    return {
        {"support_type", Type::Choice, "", 0, 0, "External",
         "External stands only on the bed, and Everywhere on the model too",
         "None External Everywhere", "Support"},
        {"overhang_angle", Type::Number, "°", 0, 90, "45",
         "What leans further than this from upright gets support"},
        {"support_ledge", Type::Number, "mm", 0, 10, "1.2",
         "An overhang that stands out less than this gets none"},
        {"support_density", Type::Number, "%", 0, 100, "33", "How much of the support is plastic"},
        {"support_outset", Type::Number, "mm", 0, 2, "0.5", "Its gap from the model, sideways"},
        {"support_gap", Type::Number, "mm", 0, 2, "0.2", "Its gap from the model, above and below"},
        {"support_interface_layers", Type::Integer, "", 0, 20, "2", "Dense layers at its top"},
    };
}

std::vector<Setting> adhesionRows() {
    return {
        {"adhesion_type", Type::Choice, "", 0, 0, "None",
         "Rings round the first layer, or a mat under it", "None Brim Raft", "Adhesion"},
        {"brim_width", Type::Number, "mm", 0, 20, "3", "Width of the brim"},
        {"raft_layers", Type::Integer, "", 1, 5, "3", "Layers of the raft"},
        {"raft_outset", Type::Number, "mm", 0, 50, "3", "How far it reaches beyond the model"},
        {"raft_gap", Type::Number, "mm", 0, 1, "0.1", "Between it and the model"},
        {"skirt_layers", Type::Integer, "", 0, 1000, kAutomatic,
         "Height of the rings that prime the nozzle; auto is 1, or 0 with a brim or raft"},
        {"skirt_lines", Type::Integer, "", 0, 1000, "2", "How many rings"},
        {"skirt_outset", Type::Number, "mm", 0, 20, "3", "Their distance from the model"},
        {"prime_length", Type::Number, "mm", 0, 1000, "0",
         "More rings are added until they take this much filament"},
    };
}

std::vector<Setting> speedRows() {
    return {
        {"feed_rate", Type::Number, "mm/s", 1, 1000, "60", "Speed of moves that lay plastic", "",
         "Print speed"},
        {"shell_speed", Type::Number, "mm/s", 0, 1000, "0", "For walls; 0 is feed_rate", "",
         "Wall speed"},
        {"outer_shell_speed", Type::Number, "mm/s", 0, 1000, "0",
         "For the outer wall; 0 is shell_speed", "", "Outer wall speed"},
        {"infill_speed", Type::Number, "mm/s", 0, 1000, "0",
         "For infill and hidden skins; 0 is feed_rate"},
        {"top_speed", Type::Number, "mm/s", 0, 1000, "0", "For top surfaces; 0 is feed_rate"},
        {"bridge_speed", Type::Number, "mm/s", 0, 1000, "0", "For bridges; 0 is half of feed_rate"},
        {"first_layer_speed", Type::Number, "mm/s", 0, 1000, "0",
         "For the first layer; 0 is half of feed_rate"},
        {"min_layer_time", Type::Number, "s", 0, 600, "5",
         "A quicker layer is slowed down, so that it can cool"},
        {"min_speed", Type::Number, "mm/s", 1, 1000, "10", "It is slowed no further than this"},
        {"cool_fan_speed_max", Type::Number, "%", 0, 100, "100",
         "Fan on layers that take up to cool_fan_layer_time", "", "Most fan"},
        {"cool_fan_speed_min", Type::Number, "%", 0, 100, "20",
         "Fan on layers that take twice as long", "", "Least fan"},
        {"cool_fan_layer_time", Type::Number, "s", 0, 3600, "60",
         "A layer this quick gets the most fan", "", "Layer time for most fan"},
        {"cool_fan_full_layer", Type::Integer, "", 0, 1000, "2",
         "Layers over which the fan rises from off", "", "Fan rises over"},
        {"bridge_fan_speed", Type::Number, "%", 0, 100, "100", "Fan on bridges"},
    };
}

std::vector<Setting> nozzleRows(std::size_t tool) {
    const auto name = [tool](std::string_view ending) {
        return keptText(fmt::format("nozzle_{}_{}", tool, ending));
    };
    const auto ifFirst = [tool](std::string_view alias) {
        return tool == 0 ? alias : "";
    };
    return {
        with({name("temp"), Type::Number, "°C", 150, 500, "190", "Nozzle temperature"},
             Cap::NozzleTemp, ifFirst("eTemp")),
        with({name("diam"), Type::Number, "mm", 0.1, 5, "0.4", "Diameter of the nozzle's hole"},
             tool == 0 ? Cap::Nozzle : Cap::None, ifFirst("nozzleSize")),
        alsoCalled(ifFirst("filamentDiameter"), {name("filament"), Type::Number, "mm", 1, 3.5,
                                                 "1.75", "Diameter of its filament"}),
        {name("max_speed"), Type::Number, "mm/s", 0, 1000, "75",
         "It prints no faster; 0 sets no limit"},
        {name("xoff"), Type::Number, "mm", -100, 100, "0",
         "Its offset in X, unless the firmware knows it"},
        {name("yoff"), Type::Number, "mm", -100, 100, "0", "The same in Y"},
    };
}

std::vector<Setting> filamentRows() {
    return {
        alsoCalled("material", {kFromMaterial, Type::Text, "", 0, 0, "",
                                "A material for each nozzle, such as PLA,PETG; it sets their "
                                "temperatures and speed limits",
                                "", "Material"}),
        with({"bed_temp", Type::Number, "°C", 0, 200, "70",
              "Bed temperature; 0 leaves the bed cold", "", "Bed temperature"},
             Cap::BedTemp),
        {"extrusion_factor", Type::Number, "", 0.1, 5, "1", "Multiplies the flow"},
    };
}

std::vector<Setting> toolRows() {
    constexpr double kLast = kNozzles - 1;
    return {
        {"extruder_count", Type::Integer, "", 1, 16, "1",
         "With more than 1, a model's materials take the nozzles in turn"},
        {"volume_nozzles", Type::NumberList, "", 0, kLast, "[]",
         "The nozzle for each of a model's materials, in place of that"},
        alsoCalled("tool", {"default_nozzle", Type::Integer, "", 0, kLast, "0",
                            "For all that names no other"}),
        {"infill_nozzle", Type::Integer, "", -1, kLast, "-1",
         "For infill; -1 is that of its walls"},
        {"support_nozzle", Type::Integer, "", -1, kLast, "-1",
         "For support and raft; -1 is default_nozzle"},
        {"retract_extruder", Type::Number, "mm", 0, 50, "3",
         "Filament pulled back from a nozzle that is put aside"},
        {"prime_tower_size", Type::Number, "mm", 0, 100, "15",
         "Side of the tower that primes a nozzle after a change; 0 is none"},
    };
}

std::vector<Setting> materialRows() {
    std::vector<Setting> rows;
    for (const Material& material : kMaterials) {
        const auto name = [&](std::string_view ending) {
            return keptText(fmt::format("{}_{}", material.name, ending));
        };
        rows.push_back({name("bed_temp"), Type::Number, "°C", 0, 200, material.bedTemp,
                        "Its bed temperature"});
        rows.push_back({name("hotend_temp"), Type::Number, "°C", 150, 500, material.hotendTemp,
                        "Its nozzle temperature"});
        rows.push_back({name("max_speed"), Type::Number, "mm/s", 0, 1000, material.maxSpeed,
                        "Its speed limit"});
        rows.push_back({name("fan_speed"), Type::Number, "%", 0, 100, material.fanSpeed,
                        "The most fan that it takes"});
    }
    return rows;
}

/// Naming a material is like setting what follows from it, just before the rest of that source.
void applyMaterials(Settings& settings, const std::set<std::string_view>& justSet) {
    const auto follow = [&](const std::string& name, double value) {
        if (!justSet.contains(name) &&
            (justSet.contains(kFromMaterial) || settings.origin(name) == kFromMaterial)) {
            settings.set(name, value, kFromMaterial);
        }
    };
    const auto names = text::split(settings.choice(kFromMaterial), "[\", ;]");
    double hottestBed = 0;
    double leastFan = 100;
    for (std::size_t tool = 0; tool < names.size(); ++tool) {
        const std::string material = foldName(names[tool]);
        if (tool == kNozzles ||
            std::ranges::find(kMaterials, material, &Material::name) == kMaterials.end()) {
            std::vector<std::string_view> known(kMaterials.size());
            std::ranges::transform(kMaterials, known.begin(), &Material::name);
            throw InputError(fmt::format("{}: filament_type takes up to {} of {}, and not {}.",
                                         settings.origin(kFromMaterial), kNozzles,
                                         fmt::join(known, ", "), text::quote(names[tool])));
        }
        hottestBed = std::max(hottestBed, settings.number(material + "_bed_temp"));
        leastFan = std::min(leastFan, settings.number(material + "_fan_speed"));
    }
    if (names.empty()) {
        return;
    }
    // A nozzle with no material of its own has the first.
    for (std::size_t tool = 0; tool < kNozzles; ++tool) {
        const std::string material = foldName(names[tool < names.size() ? tool : 0]);
        follow(fmt::format("nozzle_{}_temp", tool), settings.number(material + "_hotend_temp"));
        follow(fmt::format("nozzle_{}_max_speed", tool), settings.number(material + "_max_speed"));
    }
    follow("bed_temp", hottestBed);
    follow("cool_fan_speed_max", leastFan);
    if (static_cast<double>(names.size()) > settings.number("extruder_count")) {
        follow("extruder_count", static_cast<double>(names.size()));
    }
}

}  // namespace

Scope sliceScope() {
    Scope scope{"slice", {}, applyMaterials};
    scope.add("Printer", printerRows());
    scope.add("Layers", layerRows());
    scope.add("Walls and skins", wallRows());
    scope.add("Infill", infillRows());
    scope.add("Support", supportRows());
    scope.add("Adhesion", adhesionRows());
    scope.add("Speed and cooling", speedRows());
    scope.add("Non-planar layers", nonPlanarRows());
    scope.add(kHeadGroup, headRows());
    scope.add("Model", placingRows());
    scope.add("Filament and nozzle", filamentRows());
    scope.add("Filament and nozzle", nozzleRows(0));
    scope.add("Further nozzles", toolRows());
    for (std::size_t tool = 1; tool < kNozzles; ++tool) {
        scope.add("Further nozzles", nozzleRows(tool));
    }
    scope.add("Materials", materialRows());
    return scope;
}

bool changesBySegment(const Setting& setting) {
    constexpr std::array kGroups{"Layers", "Walls and skins", "Infill", "Speed and cooling",
                                 "Non-planar layers"};
    return setting.name != "plan" && std::ranges::find(kGroups, setting.group) != kGroups.end();
}

}  // namespace spinneret::settings
