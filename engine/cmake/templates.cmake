# `gensui new` writes the examples in configs/, so they and their inputs are compiled in.
include(${CMAKE_CURRENT_LIST_DIR}/embed.cmake)

set(configs ${PROJECT_SOURCE_DIR}/configs)
set(inputs ${PROJECT_SOURCE_DIR}/inputs)
file(GLOB_RECURSE examples CONFIGURE_DEPENDS
     ${configs}/*.yaml ${configs}/*.csv ${configs}/*.mtx ${inputs}/*.csv ${inputs}/*.mtx)
gensui_embed(example_files ${configs} ${examples})
