# Bundles the page. deploy/build has installed esbuild and the libraries.
find_program(NODE node REQUIRED)
set(pack ${CMAKE_CURRENT_BINARY_DIR}/page.pack)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*)

add_custom_command(
    OUTPUT ${pack}
    COMMAND ${NODE} build.js ${pack}
    DEPENDS ${sources} build.js index.html ${PROJECT_SOURCE_DIR}/package-lock.json
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMENT "Bundling the page")
add_custom_target(web DEPENDS ${pack})

set(WEB_FILES web/page.pack=${pack} PARENT_SCOPE)
