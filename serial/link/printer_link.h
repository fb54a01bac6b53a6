#pragma once

#include <functional>
#include <memory>

#include "core/runtime/task.h"
#include "serial/link/commands.h"

namespace spinneret::serial {

struct LinkSettings {
    PortAddress address;
    int baud = 115'200;
    SessionSettings session;
    /// Without one, a print dies with the process.
    std::shared_ptr<Journal> journal;
};

/// A look into a link.
struct Diagnostics {
    enum class Log {
        None,
        /// Only what a person would read: no job lines, `ok`s or temperatures.
        Terminal,
        /// Every line, as it crossed the port.
        Traffic,
    };

    LinkHealth link;
    /// Whether lines may be sent ahead at present.
    bool sendsAhead = false;
    /// As the firmware last reported it.
    std::optional<Vec3> position;
    /// As the commands that have been sent leave it.
    gcode::MachineState commanded;
    std::vector<TrafficLine> lines;
};

/// One printer, as the server sees it: commands go in and events come out, both as values and both
/// in order. Use it only on the main loop. To destroy it drops the port without a word, so send
/// Close or Leave first.
class PrinterLink {
public:
    virtual ~PrinterLink() = default;

    /// Done when the printer has taken what came of it, or after two seconds if it is slow.
    virtual Task<> send(Command command) = 0;
    /// With the lines of `log` whose id is above `after`.
    virtual Task<Diagnostics> inspect(Diagnostics::Log log, std::uint64_t after) = 0;
};

class LinkFactory {
public:
    using EventHandler = std::function<void(const Event&)>;

    virtual ~LinkFactory() = default;

    /// It is not yet connected, and must not outlive the factory. Events come on the main loop,
    /// never from inside a call, and not after the link is destroyed.
    virtual std::unique_ptr<PrinterLink> open(LinkSettings settings, EventHandler onEvent) = 0;
};

}  // namespace spinneret::serial
