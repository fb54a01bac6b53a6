#pragma once

#include "core/base/error.h"
#include "server/model/problem.h"

/// Runs a reader, which may refuse its input. Any other failure is a finding.
bool isTaken(const auto& read) {
    try {
        read();
    } catch (const spinneret::InputError&) {
        return false;
    } catch (const spinneret::Problem&) {
        return false;
    }
    return true;
}
