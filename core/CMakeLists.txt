sources_below(sources)
add_library(spinneret_core STATIC ${sources})
target_link_libraries(spinneret_core PUBLIC fmt::fmt)
