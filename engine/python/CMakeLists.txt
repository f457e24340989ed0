find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_engine NB_SUPPRESS_WARNINGS bindings.cpp)
target_compile_options(nanobind-static PRIVATE -w)  # its own sources
target_link_libraries(_engine PRIVATE gensui_engine)

if(SKBUILD)
  install(TARGETS _engine LIBRARY DESTINATION gensui)
else()
  # The whole package in the build folder, for PYTHONPATH=build/python.
  set(package ${PROJECT_BINARY_DIR}/python/gensui)
  set_target_properties(_engine PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/gensui gensui/*.*)
  foreach(source IN LISTS sources)
    configure_file(gensui/${source} ${package}/${source} COPYONLY)
  endforeach()
endif()
