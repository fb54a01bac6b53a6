#pragma once

#include "server/http/messages.h"
#include "server/octoprint/compat_state.h"

/// The handlers of the table in facade.cpp. Each throws, or calls its reply once.
namespace spinneret::octoprint {

using api::Reply;
using api::Result;

/// One request to OctoPrint's API.
struct RequestContext {
    api::Services& services;
    CompatState& compat;
    api::Call& call;
    const http::Request& request;
    /// 0 while there is no printer.
    PrinterId printerId = 0;
    /// The URL up to `/api`, for links.
    std::string base;
    /// What the route's `*` stands for.
    std::string rest;

    const api::Params& params() const {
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

/// Answers 204 when it is called.
fleet::Callback replyDone(const Reply& reply);

// identity_routes.cpp
Result getVersion(const RequestContext& context);
Result getServer(const RequestContext& context);
Result getCurrentUser(const RequestContext& context);
void logIn(const RequestContext& context, const Reply& reply);
Result getSettings(const RequestContext& context);
Result getProfiles(const RequestContext& context);
Result getProfile(const RequestContext& context);
Result getSystemCommands(const RequestContext& context);
Result runSystemCommand(const RequestContext& context);
Result getSocketInfo(const RequestContext& context);

// webcam_routes.cpp
Json viewWebcam(const RequestContext& context);
void getWebcam(const RequestContext& context, const Reply& reply);

// key_routes.cpp
Result probeKeys(const RequestContext& context);
Result askForKey(const RequestContext& context);
Result pollForKey(const RequestContext& context);
Result openApproval(const RequestContext& context);
Result decideOnKey(const RequestContext& context);

// printer_routes.cpp
Result getConnection(const RequestContext& context);
void commandConnection(const RequestContext& context, const Reply& reply);
Result getPrinter(const RequestContext& context);
Result getPrinterPart(const RequestContext& context);
void commandHeater(const RequestContext& context, const Reply& reply);
void commandTool(const RequestContext& context, const Reply& reply);
void commandHead(const RequestContext& context, const Reply& reply);
void sendCommands(const RequestContext& context, const Reply& reply);

// job_routes.cpp
/// For CompatState::print(). It answers 204 whether the job has started or has been queued.
std::function<void(const std::function<bool()>&)> replyOnceSettled(const Reply& reply);
Result getJob(const RequestContext& context);
void commandJob(const RequestContext& context, const Reply& reply);

// file_routes.cpp
Result getFiles(const RequestContext& context);
Result getCardFiles(const RequestContext& context);
Result getFile(const RequestContext& context);
void uploadFile(const RequestContext& context, const Reply& reply);
void commandFile(const RequestContext& context, const Reply& reply);
Result deleteFile(const RequestContext& context);
Result downloadFile(const RequestContext& context);

}  // namespace spinneret::octoprint
