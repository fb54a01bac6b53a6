find_package(rapidcheck REQUIRED)
find_program(NODE node REQUIRED)

# The tests' own code gains nothing from being optimised, and would take twice as long to compile.
add_compile_options(-O0)
add_compile_definitions(SHARED_FOLDER="${PROJECT_SOURCE_DIR}/../shared")
add_compile_definitions(DATA_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/data")

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support OBJECT ${sources})
target_link_libraries(test_support PUBLIC spinneret_core rapidcheck)

foreach(layer core serial server)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
    add_executable(${layer}_tests ${sources})
    target_link_libraries(${layer}_tests PRIVATE test_support spinneret_${layer})
    set_target_properties(${layer}_tests PROPERTIES
        UNITY_BUILD "${SPINNERET_UNITY}" UNITY_BUILD_BATCH_SIZE 16)
    precompile_headers(${layer}_tests <doctest/doctest.h>)
    add_test(NAME ${layer} COMMAND ${layer}_tests --test-suite-exclude=shared)

    set(cases ${CMAKE_CURRENT_BINARY_DIR}/${layer}_shared_cases.cmake)
    configure_file(shared_cases.cmake.in ${cases}.in @ONLY)
    file(GENERATE OUTPUT ${cases} INPUT ${cases}.in)
    set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${cases})
endforeach()

target_link_libraries(core_tests PRIVATE z)
add_subdirectory(firmware)
add_subdirectory(fuzz)
add_executable(bare_host bench/bare_host.cpp)
add_executable(plain_rest bench/plain_rest.cpp)
target_compile_options(plain_rest PRIVATE -O2)
target_link_libraries(plain_rest PRIVATE spinneret_core z)

# Those in e2e/ run the program itself, with real ports, sockets and a browser.
file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.test.js)
foreach(script IN LISTS scripts)
    string(REPLACE ".test.js" "" name ${script})
    add_test(NAME ${name} COMMAND ${NODE} --test ${CMAKE_CURRENT_SOURCE_DIR}/${script})
    # A file has passed only if all of its tests ran. A failure still shows as one.
    set_tests_properties(${name} PROPERTIES
        SKIP_REGULAR_EXPRESSION " fail 0\n[^\n]* cancelled 0\n[^\n]* skipped [1-9]"
        ENVIRONMENT SPINNERET_BUILD=${PROJECT_BINARY_DIR}
        TIMEOUT 600)
endforeach()
