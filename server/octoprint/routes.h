#pragma once

#include "server/http/messages.h"
#include "server/octoprint/desk.h"

/// The handlers of the table in facade.cpp. Each throws, or calls its reply once.
namespace spinneret::octoprint {

using api::Reply;
using api::Result;

/// One request to OctoPrint's API.
struct Visit {
    api::Services& services;
    Desk& desk;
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
        return desk.printer(printerId);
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
Result getVersion(const Visit& visit);
Result getServer(const Visit& visit);
Result getCurrentUser(const Visit& visit);
void logIn(const Visit& visit, const Reply& reply);
Result getSettings(const Visit& visit);
Result getProfiles(const Visit& visit);
Result getProfile(const Visit& visit);
Result getSystemCommands(const Visit& visit);
Result runSystemCommand(const Visit& visit);
Result getSocketInfo(const Visit& visit);

// webcam_routes.cpp
Json viewWebcam(const Visit& visit);
void getWebcam(const Visit& visit, const Reply& reply);

// key_routes.cpp
Result probeKeys(const Visit& visit);
Result askForKey(const Visit& visit);
Result pollForKey(const Visit& visit);
Result openApproval(const Visit& visit);
Result decideOnKey(const Visit& visit);

// printer_routes.cpp
Result getConnection(const Visit& visit);
void commandConnection(const Visit& visit, const Reply& reply);
Result getPrinter(const Visit& visit);
Result getPrinterPart(const Visit& visit);
void commandHeater(const Visit& visit, const Reply& reply);
void commandTool(const Visit& visit, const Reply& reply);
void commandHead(const Visit& visit, const Reply& reply);
void sendCommands(const Visit& visit, const Reply& reply);

// job_routes.cpp
/// For Desk::print(). It answers 204 whether the job has started or has been queued.
std::function<void(const std::function<bool()>&)> replyOnceSettled(const Reply& reply);
Result getJob(const Visit& visit);
void commandJob(const Visit& visit, const Reply& reply);

// file_routes.cpp
Result getFiles(const Visit& visit);
Result getCardFiles(const Visit& visit);
Result getFile(const Visit& visit);
void uploadFile(const Visit& visit, const Reply& reply);
void commandFile(const Visit& visit, const Reply& reply);
Result deleteFile(const Visit& visit);
Result downloadFile(const Visit& visit);

}  // namespace spinneret::octoprint
