# Nested dissection gives large 3D frames a much smaller factor than minimum degree does.
option(GENSUI_METIS "Order large sparse matrices with METIS, where it is installed" ON)
if(GENSUI_METIS)
  find_path(GENSUI_METIS_DIR metis.h)
  find_library(GENSUI_METIS_LIBRARY metis)
  if(GENSUI_METIS_DIR AND GENSUI_METIS_LIBRARY)
    set_property(SOURCE gensui/linalg/ordering.cpp APPEND PROPERTY
                 COMPILE_DEFINITIONS GENSUI_HAS_METIS)
    target_include_directories(gensui_engine SYSTEM PRIVATE ${GENSUI_METIS_DIR})
    target_link_libraries(gensui_engine PRIVATE ${GENSUI_METIS_LIBRARY})
  else()
    message(STATUS "METIS was not found: large frames will be solved more slowly")
  endif()
endif()
