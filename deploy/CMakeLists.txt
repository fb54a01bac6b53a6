# What is installed beside the program, and the Debian package of it all.
set(data ${CMAKE_INSTALL_DATADIR})
set(manual ${data}/doc/spinneret)

install(FILES ${PROJECT_BINARY_DIR}/spinner DESTINATION ${CMAKE_INSTALL_BINDIR})
install(FILES desktop/spinneret.thumbnailer DESTINATION ${data}/thumbnailers)
install(FILES desktop/spinneret-mime.xml DESTINATION ${data}/mime/packages)
install(FILES spinneret.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completions/spinneret.bash DESTINATION ${data}/bash-completion/completions RENAME spinneret)
install(FILES completions/spinneret.fish DESTINATION ${data}/fish/vendor_completions.d)
install(FILES completions/spinneret.zsh DESTINATION ${data}/zsh/vendor-completions RENAME _spinneret)
install(FILES 70-spinneret.rules DESTINATION lib/udev/rules.d)
install(FILES ../README.md nginx.conf spinneret.conf DESTINATION ${manual})
install(FILES ../LICENSE DESTINATION ${manual} RENAME copyright)
install(DIRECTORY ../docs ../examples DESTINATION ${manual})

# The unit names the program by a prefix that is known only when it is installed.
install(CODE "
    set(prefix \${CMAKE_INSTALL_PREFIX})
    if(CMAKE_INSTALL_COMPONENT)
        set(prefix /usr)
    endif()
    set(CMAKE_INSTALL_FULL_BINDIR \${prefix}/${CMAKE_INSTALL_BINDIR})
    configure_file(${CMAKE_CURRENT_SOURCE_DIR}/spinneret.service.in ${CMAKE_CURRENT_BINARY_DIR}/spinneret.service @ONLY)")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/spinneret.service DESTINATION lib/systemd/system)

# Only the package writes to /etc, where it keeps what an admin has changed.
install(FILES spinneret.conf DESTINATION /etc/spinneret COMPONENT config EXCLUDE_FROM_ALL)
install(FILES spinneret.default DESTINATION /etc/default RENAME spinneret COMPONENT config EXCLUDE_FROM_ALL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME spinneret)
set(CPACK_PACKAGE_CONTACT "The Spinneret project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Print server for Marlin 3D printers")
set(CPACK_PACKAGE_DESCRIPTION "It makes G-code, queues it, and streams it to any number of printers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL Unspecified config)
set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The libraries that are loaded on first use, which no linker tells of.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, libavahi-client3, libcurl4, libmosquitto1, libsystemd0")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "avahi-daemon, ffmpeg, nginx")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA debian/*)
include(CPack)
