#include "server/http/client.h"

#include <fmt/core.h>

#include <boost/asio/connect.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>

#include "core/base/error.h"
#include "core/runtime/secrets.h"
#include "core/text/strings.h"
#include "server/http/header_values.h"

namespace spinneret::http {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
using Tcp = asio::ip::tcp;

FormPart literal(std::string bytes) {
    return {"", "", "", std::move(bytes)};
}

/// Stops at the first failure: the server may have refused early, and its answer says why.
void sendPieces(Tcp::socket& socket, const std::vector<FormPart>& pieces) {
    beast::error_code error;
    for (const FormPart& piece : pieces) {
        if (piece.path.empty()) {
            asio::write(socket, asio::buffer(piece.value), error);
            continue;
        }
        FileSource file(piece.path);
        for (auto bytes = readUpTo(file, kPieceBytes); !bytes.empty() && !error;
             bytes = readUpTo(file, kPieceBytes)) {
            asio::write(socket, asio::buffer(bytes), error);
        }
    }
}

}  // namespace

Answer Client::get(const std::string& path) const {
    return call({literal(head("GET", path) + "\r\n")});
}

Answer Client::postForm(const std::string& path, const std::vector<FormPart>& parts) const {
    const std::string boundary = secrets::randomToken();
    std::vector<FormPart> pieces{literal("")};
    for (const FormPart& part : parts) {
        const std::string fileName =
            part.fileName.empty() ? "" : "; filename*=UTF-8''" + percentEncode(part.fileName);
        pieces.push_back(
            literal(fmt::format("--{}\r\nContent-Disposition: form-data; name=\"{}\"{}\r\n\r\n",
                                boundary, part.name, fileName)));
        pieces.push_back(part);
        pieces.push_back(literal("\r\n"));
    }
    pieces.push_back(literal(fmt::format("--{}--\r\n", boundary)));

    std::uint64_t length = 0;
    for (const FormPart& piece : pieces) {
        length += piece.path.empty() ? piece.value.size() : FileSource(piece.path).size();
    }
    pieces.front().value = fmt::format(
        "{}Content-Type: multipart/form-data; boundary={}\r\nContent-Length: {}\r\n\r\n",
        head("POST", path), boundary, length);
    return call(pieces);
}

std::string Client::head(std::string_view method, const std::string& path) const {
    const std::string host =
        text::contains(origin_.host, ":") ? "[" + origin_.host + "]" : origin_.host;
    return fmt::format("{} {}{} HTTP/1.1\r\nHost: {}:{}\r\nX-Api-Key: {}\r\nConnection: close\r\n",
                       method, origin_.prefix, path, text::printable(host), origin_.port,
                       text::printable(apiKey_));
}

Answer Client::call(const std::vector<FormPart>& pieces) const {
    try {
        asio::io_context context;
        Tcp::socket socket(context);
        asio::connect(socket, Tcp::resolver(context).resolve(origin_.host, origin_.port));
        sendPieces(socket, pieces);
        beast::flat_buffer buffer;
        beast::http::response<beast::http::string_body> response;
        beast::http::read(socket, buffer, response);
        return {static_cast<int>(response.result_int()), std::move(response.body())};
    } catch (const boost::system::system_error& error) {
        throw InputError(
            fmt::format("The server {} does not answer: {}. Is `spinneret serve` running there?",
                        url_, error.code().message()));
    }
}

}  // namespace spinneret::http
