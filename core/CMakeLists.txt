find_package(ZLIB REQUIRED)
pkg_check_modules(Formats REQUIRED IMPORTED_TARGET expat libdeflate libhwy libmd libsodium libzip polyclipping spng)

sources_below(sources)
add_layer(spinneret_core ${sources})
target_link_libraries(spinneret_core PUBLIC fmt::fmt Threads::Threads PRIVATE PkgConfig::Formats ZLIB::ZLIB)
