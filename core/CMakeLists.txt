find_package(spdlog REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(Formats REQUIRED IMPORTED_TARGET expat libdeflate libhwy libmd libsodium libzip polyclipping spng)

if(SPINNERET_VOXEL)
    add_subdirectory(slicer/voxel)
endif()

sources_below(sources)
list(FILTER sources EXCLUDE REGEX "/core/slicer/voxel/")
add_layer(spinneret_core ${sources})
target_link_libraries(spinneret_core
    PUBLIC fmt::fmt Threads::Threads
    PRIVATE Boost::headers PkgConfig::Formats spdlog::spdlog ZLIB::ZLIB)
