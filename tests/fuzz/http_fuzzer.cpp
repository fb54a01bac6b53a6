// What comes over the network: forms, targets, headers, addresses and cameras' streams.
#include <cstdlib>

#include "serial/transport/address.h"
#include "server/features/cameras/frame_splitter.h"
#include "server/http/header_values.h"
#include "server/http/multipart.h"
#include "server/http/proxied.h"
#include "server/http/target.h"
#include "tests/fuzz/refusals.h"

using namespace spinneret;

namespace {

struct Transcript : http::PartHandler {
    void beginPart(const http::Part& part) override {
        text += part.name + part.fileName.value_or("") + ":";
    }

    void writePart(std::string_view bytes) override {
        text += bytes;
    }

    void endPart() override {
        text += ";";
    }

    std::string text;
};

struct Nobody : http::Handler {
    std::unique_ptr<http::Exchange> begin(const http::Request&) override {
        return nullptr;
    }

    std::shared_ptr<http::SocketListener> openSocket(const http::Request&,
                                                     std::weak_ptr<http::Socket>) override {
        return nullptr;
    }

    http::Response refuse(const Problem&, std::string_view) override {
        return {};
    }
};

void readForwarded(std::string_view value) {
    const std::set<std::string> proxies{"::1"};
    http::Request request;
    request.address = "::1";
    for (const char* name : {"x-forwarded-for", "x-forwarded-host", "x-forwarded-prefix"}) {
        request.headers[name] = value;
    }
    Nobody nobody;
    http::Proxied(nobody, proxies).begin(request);
}

std::optional<std::string> readForm(std::string_view body, std::size_t piece) {
    Transcript transcript;
    const bool taken = isTaken([&] {
        http::MultipartReader reader("multipart/form-data; boundary=b", transcript);
        for (std::size_t at = 0; at < body.size(); at += piece) {
            reader.write(body.substr(at, piece));
        }
        reader.finish();
    });
    return taken ? std::optional(transcript.text) : std::nullopt;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    const auto whole = readForm(bytes, size);
    const auto inPieces = readForm(bytes, 3);
    if ((whole && inPieces && whole != inPieces) ||
        http::percentDecode(http::percentEncode(bytes)) != bytes) {
        std::abort();
    }
    http::mediaType(bytes);
    http::parameter(bytes, "name");
    http::percentDecode(bytes);
    readForwarded(bytes);
    http::Request request;
    Transcript unused;
    isTaken([&] { http::MultipartReader(bytes, unused).write(bytes); });
    isTaken([&] { http::readRange(bytes, 1000); });
    isTaken([&] { http::readTarget(bytes, request); });
    isTaken([&] { http::readOrigin(bytes); });
    isTaken([&] { http::readRemote(bytes, "http"); });
    isTaken([&] { serial::PortAddress::parse(bytes); });
    isTaken([&] { cameras::FrameSplitter([](const std::string&) {}).write(bytes); });
    return 0;
}
