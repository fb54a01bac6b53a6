#include "server/model/problem.h"

#include <boost/beast/http/status.hpp>
#include <ostream>  // Beast 1.81 needs it and does not include it.
#include <system_error>

#include "core/base/error.h"
#include "core/runtime/errors.h"
#include "core/runtime/log.h"

namespace spinneret {

Problem Problem::from(const std::exception& error) {
    if (const auto* problem = dynamic_cast<const Problem*>(&error)) {
        return *problem;
    }
    if (dynamic_cast<const LimitError*>(&error) != nullptr) {
        return {HttpStatus::TooLarge, error.what()};
    }
    if (dynamic_cast<const InputError*>(&error) != nullptr) {
        return {HttpStatus::Unprocessable, error.what()};
    }
    if (dynamic_cast<const DiskReserveError*>(&error) != nullptr) {
        return {HttpStatus::DiskFull, error.what()};
    }
    if (dynamic_cast<const MissingLibraryError*>(&error) != nullptr) {
        return {HttpStatus::NotImplemented, error.what()};
    }
    log::error(error.what());
    const auto* system = dynamic_cast<const std::system_error*>(&error);
    if (system != nullptr && system->code() == std::errc::no_space_on_device) {
        return {HttpStatus::DiskFull,
                "The server's disk is full. Delete finished jobs to make room."};
    }
    return {HttpStatus::InternalError, std::string("The server failed: ") + error.what()};
}

std::string Problem::title() const {
    return reasonPhrase(status_);
}

std::string reasonPhrase(HttpStatus status) {
    return boost::beast::http::obsolete_reason(static_cast<boost::beast::http::status>(status));
}

}  // namespace spinneret
