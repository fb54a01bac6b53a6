pkg_check_modules(SerialPort REQUIRED IMPORTED_TARGET libserialport)

sources_below(sources)
add_layer(spinneret_serial ${sources})
target_link_libraries(spinneret_serial
    PUBLIC spinneret_core Threads::Threads
    PRIVATE Boost::headers PkgConfig::SerialPort)
