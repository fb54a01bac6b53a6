#include "server/octoprint/mdns.h"

#include <avahi-client/publish.h>
#include <avahi-common/error.h>
#include <avahi-common/simple-watch.h>
#include <fmt/core.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>

#include <algorithm>
#include <array>
#include <list>
#include <utility>

#include "core/runtime/log.h"
#include "core/runtime/shared_library.h"
#include "core/text/strings.h"

namespace spinneret::octoprint {
namespace {

constexpr int kPollMilliseconds = 200;
constexpr std::chrono::seconds kRetryPause{5};
constexpr std::size_t kLongestName = 63;

struct Avahi {
    SharedLibrary library{"libavahi-client.so.3", "libavahi-client3"};
    SPINNERET_IMPORT(createPoll, avahi_simple_poll_new);
    SPINNERET_IMPORT(destroyPoll, avahi_simple_poll_free);
    SPINNERET_IMPORT(pollApi, avahi_simple_poll_get);
    SPINNERET_IMPORT(turn, avahi_simple_poll_iterate);
    SPINNERET_IMPORT(createClient, avahi_client_new);
    SPINNERET_IMPORT(destroyClient, avahi_client_free);
    SPINNERET_IMPORT(lastError, avahi_client_errno);
    SPINNERET_IMPORT(stateOfClient, avahi_client_get_state);
    SPINNERET_IMPORT(createGroup, avahi_entry_group_new);
    SPINNERET_IMPORT(destroyGroup, avahi_entry_group_free);
    SPINNERET_IMPORT(reset, avahi_entry_group_reset);
    SPINNERET_IMPORT(addService, avahi_entry_group_add_service_strlst);
    SPINNERET_IMPORT(commit, avahi_entry_group_commit);
    SPINNERET_IMPORT(addText, avahi_string_list_add);
    SPINNERET_IMPORT(destroyTexts, avahi_string_list_free);
    SPINNERET_IMPORT(explain, avahi_strerror);
};

const Avahi& avahi() {
    static const Avahi loaded;
    return loaded;
}

void requireSuccess(int result) {
    if (result < 0) {
        throw std::runtime_error(fmt::format("Avahi: {}.", avahi().explain(result)));
    }
}

/// All of them for an address that is no interface's own, such as 0.0.0.0.
AvahiIfIndex interfaceOf(const std::string& address) {
    AvahiIfIndex found = AVAHI_IF_UNSPEC;
    ifaddrs* all = nullptr;
    ::getifaddrs(&all);
    for (const ifaddrs* one = all; one != nullptr; one = one->ifa_next) {
        std::array<char, NI_MAXHOST> host{};
        if (one->ifa_addr != nullptr &&
            ::getnameinfo(one->ifa_addr, sizeof(sockaddr_in6), host.data(), host.size(), nullptr, 0,
                          NI_NUMERICHOST) == 0 &&
            address == host.data()) {
            found = static_cast<AvahiIfIndex>(::if_nametoindex(one->ifa_name));
        }
    }
    ::freeifaddrs(all);
    return found;
}

/// One service with an entry group of its own, so that a clash of names disturbs no other.
class Announcement {
public:
    Announcement(AvahiClient* client, Mdns::Service service)
        : service_(std::move(service)),
          group_(avahi().createGroup(client, &Announcement::onState, this), avahi().destroyGroup) {
        requireSuccess(group_ ? 0 : avahi().lastError(client));
    }

    const Mdns::Service& service() const {
        return service_;
    }

    /// Under the next name, if it has none yet or another host has the one that it had.
    void publishIfDue(const Mdns::Place& place) {
        while (std::exchange(due_, false)) {
            const std::string number = ++attempts_ == 1 ? "" : fmt::format(" #{}", attempts_);
            const std::string name =
                std::string(text::truncate(service_.name, kLongestName - number.size())) + number;
            AvahiStringList* texts = nullptr;
            for (const std::string& entry : service_.texts) {
                texts = avahi().addText(texts, entry.c_str());
            }
            avahi().reset(group_.get());
            const int result = avahi().addService(
                group_.get(), interfaceOf(place.address),
                text::contains(place.address, ":") ? AVAHI_PROTO_UNSPEC : AVAHI_PROTO_INET, {},
                name.c_str(), service_.type.c_str(), nullptr, nullptr, place.port, texts);
            avahi().destroyTexts(texts);
            due_ = result == AVAHI_ERR_COLLISION;
            if (!due_) {
                requireSuccess(result);
                requireSuccess(avahi().commit(group_.get()));
            }
        }
    }

private:
    static void onState(AvahiEntryGroup*, AvahiEntryGroupState state, void* self) {
        static_cast<Announcement*>(self)->due_ |= state == AVAHI_ENTRY_GROUP_COLLISION;
    }

    Mdns::Service service_;
    bool due_ = true;
    int attempts_ = 0;
    std::unique_ptr<AvahiEntryGroup, int (*)(AvahiEntryGroup*)> group_;
};

/// One connection to Avahi. It throws when that has ended.
class AvahiSession {
public:
    AvahiSession() {
        int error = 0;
        client_.reset(
            avahi().createClient(avahi().pollApi(poll_.get()), {}, nullptr, nullptr, &error));
        requireSuccess(client_ ? 0 : error);
    }

    void turn(std::vector<Mdns::Service> wanted, const Mdns::Place& place) {
        avahi().turn(poll_.get(), kPollMilliseconds);
        const AvahiClientState state = avahi().stateOfClient(client_.get());
        requireSuccess(state == AVAHI_CLIENT_FAILURE ? AVAHI_ERR_DISCONNECTED : 0);
        // While the host's own name is being settled, nothing may refer to it.
        if (state != AVAHI_CLIENT_S_RUNNING) {
            wanted.clear();
        }
        announced_.remove_if(
            [&](const Announcement& old) { return std::erase(wanted, old.service()) == 0; });
        for (Mdns::Service& service : wanted) {
            announced_.emplace_back(client_.get(), std::move(service));
        }
        for (Announcement& announcement : announced_) {
            announcement.publishIfDue(place);
        }
    }

private:
    std::unique_ptr<AvahiSimplePoll, void (*)(AvahiSimplePoll*)> poll_{avahi().createPoll(),
                                                                       avahi().destroyPoll};
    std::unique_ptr<AvahiClient, void (*)(AvahiClient*)> client_{nullptr, avahi().destroyClient};
    std::list<Announcement> announced_;
};

}  // namespace

Mdns::Mdns(Place place)
    : place_(std::move(place)), thread_([this](const std::stop_token& stop) { run(stop); }) {}

void Mdns::announce(std::vector<Service> services) {
    const std::scoped_lock lock(mutex_);
    services_ = std::move(services);
}

std::vector<Mdns::Service> Mdns::wanted() {
    const std::scoped_lock lock(mutex_);
    return services_;
}

void Mdns::run(const std::stop_token& stop) {
    std::string logged;
    while (!stop.stop_requested()) {
        try {
            AvahiSession session;
            while (!stop.stop_requested()) {
                session.turn(wanted(), place_);
            }
        } catch (const std::exception& error) {
            if (std::exchange(logged, error.what()) != error.what()) {
                log::info(
                    "Slicers will not find the printers by themselves until avahi-daemon runs. " +
                    logged);
            }
        }
        std::unique_lock lock(mutex_);
        pause_.wait_for(lock, stop, kRetryPause, [] { return false; });
    }
}

}  // namespace spinneret::octoprint
