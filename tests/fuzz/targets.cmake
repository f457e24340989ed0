option(GENSUI_FUZZ "Build the libFuzzer targets, which need clang" OFF)
if(NOT GENSUI_FUZZ)
  return()
endif()

# Only the parsers are instrumented, which keeps the fuzzers quick to build and to run.
set(engine ${PROJECT_SOURCE_DIR}/engine/gensui)
file(GLOB parser_sources CONFIGURE_DEPENDS ${engine}/motion/formats/*.cpp)
foreach(name base/cells base/decode base/error base/table base/text base/units linalg/sparse
             linalg/matrix model/matrix_market motion/measures motion/record_file motion/sampling)
  list(APPEND parser_sources ${engine}/${name}.cpp)
endforeach()

find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
add_library(fuzz_parsers STATIC ${parser_sources})
target_include_directories(fuzz_parsers PUBLIC ${PROJECT_SOURCE_DIR}/engine)
target_link_libraries(fuzz_parsers PUBLIC fmt::fmt OpenSSL::Crypto Iconv::Iconv)
set(checks -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzz_parsers PUBLIC ${checks} -O1 -gline-tables-only)
target_compile_definitions(fuzz_parsers PUBLIC _GLIBCXX_ASSERTIONS)
target_link_options(fuzz_parsers PUBLIC ${checks})

foreach(name text table record matrix_market scenario)
  add_executable(fuzz_${name} fuzz/${name}.cpp fuzz/entry.cpp)
  target_link_libraries(fuzz_${name} PRIVATE fuzz_parsers)
endforeach()

# A scenario's keys are declared all over the engine. The linker takes from this archive only what
# the instrumented sources before it leave undefined.
add_library(fuzz_rest_of_engine STATIC)
target_link_libraries(fuzz_rest_of_engine PRIVATE gensui_engine)
target_link_libraries(fuzz_scenario PRIVATE fuzz_rest_of_engine)
foreach(name base/scalars base/validate scenario/document scenario/scenario scenario/yaml_tree)
  target_sources(fuzz_scenario PRIVATE ${engine}/${name}.cpp)
endforeach()
