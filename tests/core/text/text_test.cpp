#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace std::string_literals;

TEST_CASE("text decodes the same however it was saved") {
    const std::string clean = "a = 1\nb = 2\n";
    for (const std::string& saved :
         {clean, "\xEF\xBB\xBF" + clean, "a = 1\r\nb = 2\r\n"s, "a = 1\rb = 2\r"s, clean + "\x1A",
          "a\xC2\xA0= 1\nb = 2\n"s, test::toUtf16(clean, false, true),
          test::toUtf16(clean, true, true), test::toUtf16(clean, false, false),
          test::toUtf16(clean, true, false)}) {
        CHECK(text::decode({"f", saved}) == clean);
    }
}

TEST_CASE("text that is not UTF-8 is read as Windows-1252") {
    CHECK(text::decode({"f", "60\xB0 \x80"}) == "60° €");
}

TEST_CASE("binary and cut-off text are refused by name") {
    test::checkContains(test::errorOf([] {
                            text::decode({"a.xlsx", "PK\x03\x04\0\0\0zip"s});
                        }),
                        "a.xlsx is not a text file");
    const std::string cut = test::toUtf16("abc", false, true).substr(0, 7);
    test::checkContains(test::errorOf([&] { text::decode({"a.txt", cut}); }), "cut off");
}

TEST_CASE("foreign bytes become one line of valid text") {
    CHECK(text::printable("a\nb\x1B[0m") == "a b?[0m");
    CHECK(text::printable("caf\xC3") == "caf\uFFFD");
    CHECK(text::truncate("aé", 2) == "a");
}

TEST_CASE("numbers are written with no exponent and no trailing zeros") {
    CHECK(text::formatDecimal(0.00001, 5) == "0.00001");
    CHECK(text::formatDecimal(-0.0001, 3) == "0");
    CHECK(text::formatDecimal(-0.05) == "-0.05");
    CHECK(text::formatDecimal(1e9) == "1000000000");
    CHECK(text::formatDecimal(9.9996) == "10");
}

TEST_CASE("only a finite number is a number") {
    CHECK(text::parseNumber(" +1,5e1 ") == 15);
    for (const char* bad :
         {"", "nan", "inf", "1e999", "1.2.3", "1.234,5", "12 mm", "+-1", "0x10"}) {
        CHECK_MESSAGE(!text::parseNumber(bad), std::string(bad));
    }
}
