#include "core/runtime/log.h"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include "core/text/strings.h"

namespace spinneret::log {
namespace {

void write(spdlog::level::level_enum level, std::string_view message) {
    static const auto logger = [] {
        auto made = spdlog::stderr_logger_mt("spinneret");
        made->set_pattern("%Y-%m-%d %H:%M:%S %l: %v");
        return made;
    }();
    logger->log(level, spdlog::string_view_t(text::printable(message)));
}

}  // namespace

void info(std::string_view message) {
    write(spdlog::level::info, message);
}

void warn(std::string_view message) {
    write(spdlog::level::warn, message);
}

void error(std::string_view message) {
    write(spdlog::level::err, message);
}

}  // namespace spinneret::log
