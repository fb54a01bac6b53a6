#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/gcode/pause.h"
#include "serial/firmware/capabilities.h"
#include "serial/firmware/identity.h"
#include "serial/firmware/profile.h"
#include "serial/firmware/script.h"
#include "serial/protocol/reply.h"

namespace spinneret::serial {

/// The firmware behind one port: its dialect's profile, refined by what this build has shown.
class Firmware {
public:
    /// A firmware that waits cannot be asked again, which is just when these matter. So they are
    /// stored.
    struct Traits {
        std::optional<Dialect> detected;
        bool emergencyParser = false;
        /// It complains of a command that it does not know. Others answer with a bare `ok`.
        bool reportsUnknown = false;
        bool lacksBabystep = false;
        /// Buddy before version 5 leaves all of a pause to the host.
        bool lacksOwnPause = false;
    };

    /// `chosen` is the dialect that an admin has set, and must outlive this.
    explicit Firmware(const std::optional<Dialect>& chosen) : chosen_(chosen) {}

    /// For a port behind which any firmware may be.
    void forget();

    void restore(const Traits& traits) {
        traits_ = traits;
    }

    const Traits& traits() const {
        return traits_;
    }

    /// Takes a message that came in answer to M115, or to M503.
    void readIdentity(std::string_view line);
    void readLimits(std::string_view line);

    void noteUnknown(const gcode::Command& command);

    /// Whether M115 should be asked once more, because its answer may have been damaged.
    bool takeSecondLook();

    /// Settles the dialect once M115 has been answered, and returns the harmless commands whose
    /// answers tell the rest.
    Script detect();

    /// What has been learned since the last call.
    Capabilities takeNews();

    /// Counts up whenever name(), warnings() or unsupported() may have changed, but for a change of
    /// dialect().
    unsigned revision() const {
        return revision_;
    }

    const std::string& name() const {
        return identity_.name();
    }

    Dialect dialect() const {
        return chosen_.value_or(traits_.detected.value_or(Dialect::Generic));
    }

    const Profile& profile() const {
        return profileOf(dialect());
    }

    /// How many filament feeders it says that it has.
    std::optional<std::size_t> extruders() const;

    bool reportsTemperatures() const {
        return reportsTemperatures_;
    }

    bool mayHaveCard() const;
    bool takesProgress() const;
    bool takesMessage() const;
    bool babysteps() const;
    bool breaksStop() const;
    OwnPause ownPause() const;

    /// Whether a job's pause is left to it. A wait that nothing can break would keep the nozzle hot
    /// and a cancel waiting, so there the host pauses in its place.
    bool mayPause(const gcode::Command& pause) const;

    /// What tells it in a pause of its own that a host is there. Empty if it needs nothing.
    std::string_view presenceCommand() const;

    /// The safeguards that are missing, each as a sentence.
    std::vector<std::string> warnings() const;

    /// Why each of these cannot be done.
    std::map<Feature, std::string> unsupported() const;

private:
    const std::optional<Dialect>& chosen_;
    Traits traits_;
    Identity identity_;
    Capabilities events_;
    /// M codes of which it has complained.
    std::set<int> unknown_;
    unsigned revision_ = 0;
    bool reportsTemperatures_ = false;
    bool lookedTwice_ = false;
    /// The last heading of M503's answer was for Prusa's stealth mode.
    bool inStealthLimits_ = false;
};

}  // namespace spinneret::serial
