cmake_minimum_required(VERSION 3.25)
project(Spinneret VERSION 0.1.0 LANGUAGES CXX)

option(SPINNERET_TESTS "Build the tests" OFF)
set(SPINNERET_SANITIZE "" CACHE STRING "For clang: address,undefined or thread")
option(SPINNERET_FUZZ "Build the fuzzers, with clang" OFF)
option(SPINNERET_VOXEL "Build the module for engine=voxel, which needs OpenVDB" ON)
option(SPINNERET_UNITY "Compile each folder as one: quicker from scratch, slower after an edit" ON)
option(SPINNERET_PRECOMPILE "Precompile the libraries' headers, for a build file by file" OFF)
option(SPINNERET_WERROR "Treat compiler warnings as errors" "$ENV{CI}")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_FLAGS_DEV "-Og")
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# Fused multiply-add would make the same input give other bytes on ARM than on x86.
add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-missing-field-initializers
                    -ffp-contract=off -fno-math-errno $<$<BOOL:${SPINNERET_WERROR}>:-Werror>)
# g++ 12 sees overlapping copies in plain std::string code (GCC bug 105329).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
# It takes a private type in a source for one in a header, where folders are compiled as one.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
add_compile_definitions(_FILE_OFFSET_BITS=64)
include_directories(${PROJECT_SOURCE_DIR})

find_package(Boost 1.81 REQUIRED COMPONENTS url)
find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# Every .cpp below the calling folder, so that a new file needs no line here.
function(sources_below result)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS *.cpp)
    set(${result} ${found} PARENT_SCOPE)
    foreach(source IN LISTS found)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(RELATIVE_PATH folder)
        # The kernel's termios clashes with the C library's, and Highway reads its file several times.
        if(NOT folder MATCHES "(^|/)(transport|simd)$")
            string(MAKE_C_IDENTIFIER ${folder} group)
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endif()
    endforeach()
endfunction()

# None of the project's own headers, so that an edit never makes this stale.
function(precompile_headers target)
    if(SPINNERET_PRECOMPILE)
        target_precompile_headers(${target} PRIVATE
            <algorithm> <chrono> <filesystem> <functional> <future> <map> <memory> <optional> <random>
            <set> <string> <variant> <vector> <fmt/format.h> <nlohmann/json.hpp> ${ARGN})
    endif()
endfunction()

function(add_layer name)
    add_library(${name} STATIC ${ARGN})
    set_target_properties(${name} PROPERTIES UNITY_BUILD "${SPINNERET_UNITY}" UNITY_BUILD_MODE GROUP)
    precompile_headers(${name})
endfunction()

if(SPINNERET_SANITIZE)
    set(sanitizers -fsanitize=${SPINNERET_SANITIZE} -fno-sanitize-recover=all)
    set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only")
    add_compile_options(-Wno-sign-conversion -D_GLIBCXX_ASSERTIONS ${sanitizers})
    add_link_options(${sanitizers})
endif()
if(SPINNERET_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(GNUInstallDirs)
add_subdirectory(core)
add_subdirectory(serial)
add_subdirectory(web)
add_subdirectory(server)

install(TARGETS spinneret)
add_subdirectory(deploy)

if(SPINNERET_TESTS)
    enable_testing()
    add_subdirectory(tests)
elseif(SPINNERET_FUZZ)
    add_subdirectory(tests/fuzz)
endif()
