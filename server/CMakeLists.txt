include(store/embed.cmake)

find_package(SQLite3 3.37 REQUIRED)
pkg_check_modules(Yaml REQUIRED IMPORTED_TARGET yaml-cpp)
# Only their headers: each is loaded when it is first needed.
pkg_check_modules(Loaded REQUIRED libcurl>=7.87 libmosquitto avahi-client libsystemd)

file(GLOB shipped CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     ${PROJECT_SOURCE_DIR}/migrations/*.sql
     ${PROJECT_SOURCE_DIR}/examples/*.*
     ${PROJECT_SOURCE_DIR}/examples/gallery/*)
list(TRANSFORM shipped REPLACE "(.+)" "\\1=${PROJECT_SOURCE_DIR}/\\1")
embed_files(${CMAKE_CURRENT_BINARY_DIR}/embedded_files.cpp ${shipped} ${WEB_FILES})

sources_below(sources)
list(FILTER sources EXCLUDE REGEX "/server/cli/main.cpp$")
add_layer(spinneret_server ${sources} ${CMAKE_CURRENT_BINARY_DIR}/embedded_files.cpp)
add_dependencies(spinneret_server web)
target_link_libraries(spinneret_server
    PUBLIC spinneret_serial
    PRIVATE Boost::url PkgConfig::Yaml SQLite::SQLite3)
target_include_directories(spinneret_server SYSTEM PRIVATE ${Loaded_INCLUDE_DIRS})
string(COMPARE NOTEQUAL "${SPINNERET_SANITIZE}" "" sanitized)
target_compile_definitions(spinneret_server PRIVATE
    SPINNERET_VERSION="${PROJECT_VERSION}" SPINNERET_SANITIZED=${sanitized})

add_executable(spinneret cli/main.cpp)
target_link_libraries(spinneret PRIVATE spinneret_server)
# The paths are where it looks for the voxel module.
set_target_properties(spinneret PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
    BUILD_RPATH $ORIGIN
    INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR}/spinneret)
if(SPINNERET_VOXEL)
    add_dependencies(spinneret spinneret_voxel)
endif()

# Called by this name, the program is `spinneret spin`.
file(CREATE_LINK spinneret ${PROJECT_BINARY_DIR}/spinner SYMBOLIC)
