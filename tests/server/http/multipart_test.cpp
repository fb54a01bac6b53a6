#include "server/http/multipart.h"

#include "server/http/header_values.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::http;

namespace {

struct Recorder : PartHandler {
    void beginPart(const Part& part) override {
        seen += "<" + part.name + "|" + part.fileName.value_or("-") + ">";
    }

    void writePart(std::string_view bytes) override {
        seen += bytes;
    }

    void endPart() override {
        seen += "</>";
    }

    std::string seen;
};

std::string read(std::string_view body, std::size_t step) {
    Recorder recorder;
    MultipartReader reader("multipart/form-data; charset=utf-8; Boundary=\"b;1\"", recorder);
    for (std::size_t at = 0; at < body.size(); at += step) {
        reader.write(body.substr(at, step));
    }
    reader.finish();
    return recorder.seen;
}

constexpr std::string_view kBody =
    "preamble\r\n--b;1\r\n"
    "content-disposition: form-data; name=printer\r\n\r\n"
    "3\r\n--b;1 \r\n"
    "Content-Type: text/plain\r\n"
    "Content-Disposition: form-data; filename=\"a;\\\"b\\\".gcode\"; name=\"file\"\r\n\r\n"
    "G28\r\n--b;\r\n--b;1\r\n"
    "Content-Disposition: form-data; name=end; filename*=UTF-8''caf%C3%A9\r\n\r\n"
    "\r\n--b;1--";

}  // namespace

TEST_CASE("a form gives the same parts however it is cut into pieces") {
    for (std::size_t step = 1; step <= kBody.size(); ++step) {
        REQUIRE(read(kBody, step) ==
                "<printer|->3</><file|a;\"b\".gcode>G28\r\n--b;</><end|café></>");
    }
}

TEST_CASE("a form that is cut off anywhere is refused") {
    for (std::size_t length = 0; length < kBody.size(); ++length) {
        test::checkContains(test::errorOf([&] { read(kBody.substr(0, length), 7); }),
                            "The upload is broken");
    }
}

TEST_CASE("a part needs a name and headers of a sane size") {
    test::checkContains(test::errorOf([] { read("--b;1\r\nA: b\r\n\r\nx\r\n--b;1--", 99); }),
                        "with a name");
    const std::string endless = "--b;1\r\n" + std::string(20'000, 'a');
    test::checkContains(test::errorOf([&] { read(endless, 999); }), "16 KiB");
}

TEST_CASE("a cookie is found among others") {
    CHECK(parameter("a=1; my_session=2; session=3", "session") == "3");
    CHECK(!parameter("a=\"; session=3\"", "session"));
}
