#include "core/slicer/nonplanar/job.h"

#include <fmt/core.h>

#include "core/slicer/nonplanar/auto_plan.h"
#include "core/slicer/nonplanar/inverse_mapper.h"
#include "core/slicer/nonplanar/layout.h"
#include "core/slicer/nonplanar/machine_transform.h"
#include "core/slicer/nonplanar/place.h"
#include "core/text/strings.h"
#include "core/toolpath/cold_nozzle_warning.h"

namespace spinneret::nonplanar {
namespace {

using polygon::kPerMm;
using slicer::Options;

bool asksForProposal(const Options& options) {
    return text::toLower(options.settings.choice("plan")) == settings::kAutomatic;
}

void requireOneNozzle(const Options& options) {
    const auto usesAnother = [&](std::optional<std::size_t> tool) {
        return tool.value_or(options.defaultTool) != options.defaultTool;
    };
    if (options.count("extruder_count") > 1 || !options.settings.list("volume_nozzles").empty() ||
        usesAnother(options.infillTool) ||
        std::ranges::any_of(options.modifiers, usesAnother, &slicer::Modifier::tool)) {
        throw InputError(
            "Layers that are not level are printed with one nozzle: an idle one would "
            "hit the part.");
    }
}

/// For routing in a flat space, which has no bed and needs no support.
Options inFlatSpace(Options options) {
    constexpr double kEndless = 1e6;
    options.bed = {{kEndless, kEndless, kEndless}};
    options.support = slicer::SupportKind::None;
    options.adhesion = slicer::AdhesionType::None;
    for (const char* name : {"skirt_layers", "prime_length"}) {
        options.settings.set(name, 0.0, "the flat space");
    }
    return options;
}

class Job {
public:
    Job(const slicer::Scene& scene, const Plan& plan)
        : scene_(scene),
          options_(plan.settings),
          model_(mesh::joined(scene.models)),
          segments_(makeSegments(plan, model_, scene, axesFor(plan))),
          kinematics_(plan.settings, segments_, axesFor(plan)) {
        requireOneNozzle(options_);
        if (options_.engine == slicer::Engine::Raster) {
            throw InputError("engine is raster, which makes only level layers.");
        }
        if (options_.adhesion == slicer::AdhesionType::Raft) {
            throw InputError("Layers that are not level cannot stand on a raft. Use a brim.");
        }
    }

    void write(const toolpath::Scripts& given, ByteSink& sink, Warnings& warnings,
               const slicer::Progress& progress) const {
        warnOfIdleSettings(warnings);
        std::vector<Stack> stacks;
        for (std::size_t count = 1; count <= segments_.size(); ++count) {
            stacks.push_back(cutStack(std::span(segments_).first(count), model_, scene_));
            if (stacks.back().empty()) {
                throw InputError(segments_[count - 1].say("The model is thinner than a layer."));
            }
        }
        const std::vector<toolpath::Path> rings = primingRings(warnings);

        toolpath::EmitterOptions machine = options_.machine({options_.defaultTool});
        machine.head = kinematics_.head();
        machine.turnSpeed = 60 * options_.settings.number("rot_speed");
        const toolpath::Scripts scripts = slicer::withScriptsOf(options_.settings, given);
        toolpath::warnOfColdNozzle(machine, scripts, warnings);
        toolpath::Emitter emitter(options_.settings, machine, scripts, sink);
        MachineTransform machineTransform(scene_, options_, kinematics_.head(),
                                          stacks.front().front().slab.bottom, emitter);
        CollisionChecker collisions(scene_, options_.settings, kinematics_.head(), warnings);
        InverseMapper mapper(scene_, options_, kinematics_, collisions, machineTransform);
        emitter.begin();
        for (const toolpath::Path& ring : rings) {
            mapper.addLevel(ring);
        }
        for (std::size_t index = 0; index < segments_.size(); ++index) {
            const Segment& segment = segments_[index];
            collisions.beginSegment(segment, stacks[index]);
            mapper.beginSegment(segment, index == 0 && isLevel(segment.options.settings));
            route(segment, stacks[index], mapper, [&](double done) {
                progress((static_cast<double>(index) + done) /
                         static_cast<double>(segments_.size()));
            });
            collisions.endSegment();
        }
        if (mapper.extrusions() == 0) {
            throw InputError(scene_.models.front().name +
                             " is too thin everywhere to be printed. Scale it up.");
        }
        machineTransform.leave(mapper.departure());
        emitter.finish();
    }

private:
    static void route(const Segment& segment, const Stack& stack, InverseMapper& mapper,
                      const slicer::Progress& progress) {
        const slicer::Scene nowhere;
        const Options options = inFlatSpace(segment.options);
        // These would name places in the flat space. The lookout gives their like.
        Warnings unwanted;
        for (std::size_t next = 0; next < stack.size();) {
            const auto first = static_cast<double>(next);
            Band band = takeBand(stack, segment, next);
            mapper.beginBand(band.scale);
            slicer::ToolpathPlanner(std::move(band.layers), nowhere, options, unwanted)
                .trace(mapper, unwanted, [&](double done) {
                    progress(std::lerp(first, static_cast<double>(next), done) /
                             static_cast<double>(stack.size()));
                });
        }
    }

    void warnOfIdleSettings(Warnings& warnings) const {
        const settings::Settings& settings = options_.settings;
        if (options_.support != slicer::SupportKind::None && !settings.isDefault("support_type")) {
            warnings.emplace_back(
                "support_type is ignored: layers that are not level get no support.");
        }
        for (const Segment& segment : segments_) {
            const settings::Settings& own = segment.options.settings;
            if (slicingOf(own) != Slicing::Surface &&
                !(own.choice("surface") + own.choice("surfaceEnd")).empty()) {
                warnings.push_back(
                    segment.say("surface is ignored, because slicing is not surface."));
            }
            if (slicingOf(own) != Slicing::Planar && !own.list("path").empty()) {
                warnings.push_back(segment.say("path is ignored, because slicing is not planar."));
            }
        }
        if (settings.flag("adaptive_layers")) {
            warnings.emplace_back("adaptive_layers is ignored where layers are not level.");
        }
    }

    /// The skirt and the brim, level on the bed round the model's footprint.
    std::vector<toolpath::Path> primingRings(Warnings& warnings) const {
        if (kinematics_.head().belt) {
            return {};
        }
        const slicer::Slab slab{0, options_.firstLayerHeight};
        slicer::Layer footprint{slab, outlinesOf(model_, {slab}).front()};
        footprint.byTool[options_.defaultTool] = footprint.outline;
        const slicer::Adhesion adhesion({footprint}, {slicer::SkinAndSupportAreas()}, scene_,
                                        options_, warnings);
        const auto onBed = [&](const Vec2& point) {
            return Vec3{point.x / kPerMm, point.y / kPerMm, slab.top};
        };
        std::vector<toolpath::Path> paths;
        for (const slicer::ExtrusionLine& ring : adhesion.rings(0, slab.top)) {
            toolpath::Path& path = paths.emplace_back(toolpath::Path{
                ring.feature == slicer::LineType::Brim ? toolpath::ExtrusionRole::Brim
                                                       : toolpath::ExtrusionRole::Skirt,
                0, onBed(ring.points.back())});
            path.tool = options_.defaultTool;
            path.approach = toolpath::Approach::Retracted;
            for (const polygon::Point& point : ring.points) {
                path.extrusions.push_back({onBed(point),
                                           toolpath::widthForPitch(ring.pitch / kPerMm, slab.top),
                                           slab.top, 60 * options_.speeds.firstLayer});
            }
        }
        return paths;
    }

    const slicer::Scene& scene_;
    Options options_;
    mesh::Mesh model_;
    std::vector<Segment> segments_;
    HeadKinematics kinematics_;
};

/// Words the places in refusals, in the model's own coordinates.
void withPlacesNamed(const slicer::Scene& scene, const std::function<void()>& work) {
    try {
        work();
    } catch (const PlacedError& error) {
        throw InputError(error.describe(scene.origin));
    }
}

}  // namespace

void check(const slicer::Scene& scene, const Options& options) {
    if (!isOrdinary(options.settings) && !asksForProposal(options)) {
        withPlacesNamed(scene, [&] { const Job job(scene, readPlan(options.settings)); });
    }
}

void writeGcode(const slicer::Scene& scene, const Options& options,
                const toolpath::Scripts& scripts, ByteSink& sink, Warnings& warnings,
                const slicer::Progress& progress) {
    if (asksForProposal(options)) {
        settings::Settings planned = options.settings;
        const std::string plan = proposePlan(scene, options);
        planned.set("plan", plan, "plan auto");
        if (!plan.empty()) {
            warnings.push_back("The proposed plan is " + plan);
        } else if (planned.numberUnlessAutomatic("axis") == 4) {
            planned.set("slicing", std::string("conic"), "plan auto");
            warnings.emplace_back(
                "plan auto has found no overhang that other layers would print better. All are "
                "cones, as the tilted nozzle needs.");
        } else {
            planned.set("slicing", std::string("planar"), "plan auto");
            warnings.emplace_back(
                "plan auto has found no overhang that other layers would print better. All are "
                "level, and support_type applies.");
        }
        nonplanar::writeGcode(scene, Options(planned), scripts, sink, warnings, progress);
    } else if (isOrdinary(options.settings)) {
        if (options.settings.number("zoff") != 0) {
            warnings.emplace_back("zoff is ignored where all layers are level.");
        }
        slicer::writeGcode(scene, options, scripts, sink, warnings, progress);
    } else {
        withPlacesNamed(scene, [&] {
            Job(scene, readPlan(options.settings)).write(scripts, sink, warnings, progress);
        });
    }
}

}  // namespace spinneret::nonplanar
