#pragma once

#include "server/app/application.h"
#include "tests/support/run_until.h"

namespace spinneret::testing {

/// Links that note their commands, and report only what a test tells them to.
class FakeLinks : public serial::LinkFactory {
public:
    struct Port {
        std::vector<serial::Command> commands;
        EventHandler report;

        template <typename Kind>
        std::vector<Kind> sent() const {
            std::vector<Kind> found;
            for (const serial::Command& command : commands) {
                if (const auto* match = std::get_if<Kind>(&command)) {
                    found.push_back(*match);
                }
            }
            return found;
        }
    };

    std::unique_ptr<serial::PrinterLink> open(serial::LinkSettings settings,
                                              EventHandler onEvent) override {
        ports[settings.address.name] = {{}, std::move(onEvent)};
        return std::make_unique<Link>(ports[settings.address.name]);
    }

    std::map<std::string, Port> ports;

private:
    class Link : public serial::PrinterLink {
    public:
        explicit Link(Port& port) : port_(port) {}

        Task<> send(serial::Command command) override {
            port_.commands.push_back(std::move(command));
            return {};
        }

        Task<serial::Diagnostics> inspect(serial::Diagnostics::Log, std::uint64_t) override {
            return {};
        }

    private:
        Port& port_;
    };
};

/// The whole server in this process, with a real data folder and fake links.
class FakeFarm {
public:
    static constexpr const char* kGcode = "G28\nM109 S200\nG1 X10 Y10 Z0.2\nG1 X20 E1\n";

    struct Answer {
        HttpStatus status;
        Json body;
    };

    FakeFarm() {
        data_.claim();
        key = keyFor(Role::Admin);
        restart();
    }

    void restart() {
        application_.reset();
        application_ = std::make_unique<Application>(loop_, data_, config_, links_);
    }

    std::string keyFor(Role role) {
        return accounts::AccountStore(data_.database()).addKey("test", role).secret;
    }

    Answer call(const std::string& method, const std::string& path,
                const Json& body = Json::object()) {
        std::optional<http::Response> response;
        std::unique_ptr<http::Exchange> exchange;
        try {
            exchange =
                application_->handler().begin({method, "/api/v1" + path, {}, {{"x-api-key", key}}});
        } catch (const Problem& problem) {
            return {problem.status(), nullptr};
        }
        exchange->write(dumpJson(body));
        exchange->finish([&](http::Response given) { response = std::move(given); });
        runUntil(loop_, [&] { return response.has_value(); });
        return {response->status, parseJson(response->body)};
    }

    /// One that is connected and idle.
    FakeLinks::Port& addPrinter(const std::string& name, const Json& settings = Json::object()) {
        Json body{{"name", name}, {"port", "/dev/" + name}, {"bed", {200, 200, 200}}};
        body.update(settings);
        REQUIRE(call("POST", "/printers", body).status == HttpStatus::Created);
        portOf(name).report(serial::Status{serial::PrinterState::Idle});
        return portOf(name);
    }

    FakeLinks::Port& portOf(const std::string& name) {
        return links_.ports.at("/dev/" + name);
    }

    /// It returns once the job is prepared.
    JobId addJob(const Json& options = Json::object()) {
        Json body{{"file", kGcode}};
        body.update(options);
        const JobId id = call("POST", "/jobs", body).body.at("id");
        runUntil(loop_, [&] { return stateOf(id) != JobState::Preparing; });
        return id;
    }

    JobState stateOf(JobId id) {
        return application_->fleet().jobs().get(id).record.state;
    }

    std::string key;

private:
    TemporaryFolder folder_{fs::temp_directory_path()};
    store::DataFolder data_{folder_.path() / "data"};
    ServerConfig config_;
    EventLoop loop_;
    FakeLinks links_;
    std::unique_ptr<Application> application_;
};

}  // namespace spinneret::testing
