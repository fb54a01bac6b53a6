# tests/firmware/run builds this folder alone, so that it can test a program that was built elsewhere.
cmake_minimum_required(VERSION 3.25)
project(EmulatedBoard LANGUAGES CXX)

find_package(fmt REQUIRED)
# The static library runs faster, and the board has to keep real time.
find_library(SIMAVR libsimavr.a)
if(NOT SIMAVR)
    message(STATUS "simavr is absent, so there is no emulated board")
    return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(emulated_board EXCLUDE_FROM_ALL ${sources})
target_compile_features(emulated_board PRIVATE cxx_std_20)
target_compile_options(emulated_board PRIVATE -O2)
target_include_directories(emulated_board PRIVATE ../..)
target_link_libraries(emulated_board PRIVATE fmt::fmt ${SIMAVR} elf)
