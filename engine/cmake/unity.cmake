# Compiling a folder as one unit parses its headers and instantiates its templates once, which more
# than halves a clean build and the linter's time. So names local to a file must be unique within
# its folder.
option(GENSUI_UNITY "Compile each folder as one unit; off makes small edits quicker to build" ON)

if(GENSUI_UNITY)
  # GCC takes an included source file for a header.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()

function(gensui_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${GENSUI_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    # These stand alone: they switch the instruction set, or take long enough by themselves.
    file(STRINGS ${source} alone
         REGEX "^#(define (HWY|CATCH)_|include <(hwy/highway|Eigen|Spectra|unsupported/Eigen))")
    if(NOT alone)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
      string(MAKE_C_IDENTIFIER ${folder} group)
      set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()
