pkg_check_modules(SerialPort REQUIRED IMPORTED_TARGET libserialport)

sources_below(sources)
add_library(spinneret_serial STATIC ${sources})
target_link_libraries(spinneret_serial
    PUBLIC spinneret_core Threads::Threads
    PRIVATE Boost::headers PkgConfig::SerialPort)
