#include "serial/transport/discovery.h"

#include <fmt/core.h>
#include <libserialport.h>

#include <algorithm>
#include <filesystem>
#include <memory>

#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

namespace fs = std::filesystem;

std::string orEmpty(const char* text) {
    return text == nullptr ? "" : text::printable(text);
}

/// A link in /dev/serial that leads to `device`, or an empty string.
std::string findLink(const char* folder, const std::string& device) {
    std::error_code ignored;
    for (const auto& link : fs::directory_iterator(folder, ignored)) {
        if (fs::canonical(link.path(), ignored) == device) {
            return link.path();
        }
    }
    return "";
}

/// The USB interface in sysfs, whose path is that of the socket.
std::string findSocket(const fs::path& device) {
    std::error_code ignored;
    const fs::path node = fs::canonical("/sys/class/tty" / device.filename() / "device", ignored);
    return node.filename() == device.filename() ? node.parent_path() : node;
}

FoundPort describe(const sp_port* port) {
    FoundPort found;
    found.device = sp_get_port_name(port);
    found.description = orEmpty(sp_get_port_description(port));
    found.usb = sp_get_port_transport(port) == SP_TRANSPORT_USB;
    if (found.usb) {
        int vendor = 0;
        int product = 0;
        sp_get_port_usb_vid_pid(port, &vendor, &product);
        found.model = fmt::format("{:04x}:{:04x}", vendor, product);
        found.serialNumber = orEmpty(sp_get_port_usb_serial(port));
        found.socket = findSocket(found.device);
    }
    return found;
}

}  // namespace

std::vector<FoundPort> discoverPorts() {
    sp_port** list = nullptr;
    if (sp_list_ports(&list) != SP_OK) {
        return {};
    }
    const std::unique_ptr<sp_port*, void (*)(sp_port**)> owner(list, sp_free_port_list);
    std::vector<FoundPort> listed;
    for (sp_port** port = list; *port != nullptr; ++port) {
        listed.push_back(describe(*port));
    }

    std::vector<FoundPort> ports = listed;
    for (FoundPort& port : ports) {
        // Cheap adapters have no serial number, or all the same one, and share one by-id link.
        if (std::ranges::count(listed, port.serialNumber, &FoundPort::serialNumber) > 1) {
            port.serialNumber.clear();
        }
        const char* folder =
            port.serialNumber.empty() ? "/dev/serial/by-path" : "/dev/serial/by-id";
        const std::string link = findLink(folder, port.device);
        port.port = link.empty() ? port.device : link;
    }
    std::ranges::sort(ports, {}, &FoundPort::device);
    std::ranges::stable_partition(ports, &FoundPort::usb);
    return ports;
}

std::optional<FoundPort> identifyPort(const std::string& path) {
    std::error_code ignored;
    const std::vector<FoundPort> ports = discoverPorts();
    const auto found =
        std::ranges::find(ports, fs::canonical(path, ignored).string(), &FoundPort::device);
    return found != ports.end() && found->usb ? std::optional(*found) : std::nullopt;
}

std::optional<FoundPort> findAgain(const FoundPort& before, const std::vector<FoundPort>& ports) {
    const auto found = std::ranges::find_if(ports, [&](const FoundPort& port) {
        const bool numbered = !before.serialNumber.empty() && !port.serialNumber.empty();
        return port.model == before.model &&
               (numbered ? port.serialNumber == before.serialNumber : port.socket == before.socket);
    });
    return found == ports.end() ? std::nullopt : std::optional(*found);
}

}  // namespace spinneret::serial
