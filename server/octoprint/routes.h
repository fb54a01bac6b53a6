#pragma once

#include "server/http/messages.h"
#include "server/octoprint/compat_state.h"

/// The handlers of the table in facade.cpp. Each throws to refuse. Its context outlives its task.
namespace spinneret::octoprint {

/// One request to OctoPrint's API.
struct RequestContext {
    Services& services;
    CompatState& compat;
    Call& call;
    const http::Request& request;
    /// 0 while there is no printer.
    PrinterId printerId = 0;
    /// The URL up to `/api`, for links.
    std::string base;
    /// What the route's `*` stands for.
    std::string rest;

    const Params& params() const {
        return call.params;
    }

    const fleet::Printer& printer() const {
        return compat.printer(printerId);
    }

    /// Throws a 409 unless the printer is connected.
    void requireOnline() const;

    /// `true`, `yes`, `y` and `1` in any case.
    bool says(const std::string& flag) const;

    [[noreturn]] void refuseCommand() const;
};

/// The status 204.
Result noContent();
Task<Result> noContentAfter(Task<> done);
/// Whether the job has started or has been queued.
Task<Result> noContentAfter(Task<bool> started);

// identity_routes.cpp
Result getVersion(const RequestContext& context);
Result getServer(const RequestContext& context);
Result getCurrentUser(const RequestContext& context);
Task<Result> logIn(const RequestContext& context);
Result getSettings(const RequestContext& context);
Result getProfiles(const RequestContext& context);
Result getProfile(const RequestContext& context);
Result getSystemCommands(const RequestContext& context);
Result runSystemCommand(const RequestContext& context);
Result getSocketInfo(const RequestContext& context);

// webcam_routes.cpp
Json viewWebcam(const RequestContext& context);
Task<Result> getWebcam(const RequestContext& context);

// key_routes.cpp
Result probeKeys(const RequestContext& context);
Result askForKey(const RequestContext& context);
Result pollForKey(const RequestContext& context);
Result openApproval(const RequestContext& context);
Result decideOnKey(const RequestContext& context);

// printer_routes.cpp
Result getConnection(const RequestContext& context);
Task<Result> commandConnection(const RequestContext& context);
Result getPrinter(const RequestContext& context);
Result getPrinterPart(const RequestContext& context);
Task<Result> commandHeater(const RequestContext& context);
Task<Result> commandTool(const RequestContext& context);
Task<Result> commandHead(const RequestContext& context);
Task<Result> sendCommands(const RequestContext& context);

// job_routes.cpp
Result getJob(const RequestContext& context);
Task<Result> commandJob(const RequestContext& context);

// file_routes.cpp
Result getFiles(const RequestContext& context);
Result getCardFiles(const RequestContext& context);
Result getFile(const RequestContext& context);
Task<Result> uploadFile(const RequestContext& context);
Task<Result> commandFile(const RequestContext& context);
Result deleteFile(const RequestContext& context);
Result downloadFile(const RequestContext& context);

}  // namespace spinneret::octoprint
