# Bundles the page. deploy/build has installed esbuild and the libraries.
set(esbuild ${PROJECT_SOURCE_DIR}/node_modules/.bin/esbuild)
set(bundle ${CMAKE_CURRENT_BINARY_DIR}/app.js ${CMAKE_CURRENT_BINARY_DIR}/app.css)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*)

add_custom_command(
    OUTPUT ${bundle}
    COMMAND ${esbuild} src/app.tsx --bundle --minify --format=esm --target=es2020
            --log-level=warning --outdir=${CMAKE_CURRENT_BINARY_DIR}
    DEPENDS ${sources} ${PROJECT_SOURCE_DIR}/package-lock.json
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMENT "Bundling the page")
add_custom_target(web DEPENDS ${bundle})

set(WEB_FILES
    web/index.html=${CMAKE_CURRENT_SOURCE_DIR}/index.html
    web/icon.svg=${CMAKE_CURRENT_SOURCE_DIR}/icon.svg
    web/app.js=${CMAKE_CURRENT_BINARY_DIR}/app.js
    web/app.css=${CMAKE_CURRENT_BINARY_DIR}/app.css
    PARENT_SCOPE)
