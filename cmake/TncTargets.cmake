# How tnc's libraries, tools and unit tests are declared.

add_library(tnc-warnings INTERFACE)
target_compile_options(tnc-warnings INTERFACE
  -Wall -Wextra -Wno-missing-field-initializers $<$<BOOL:${TNC_WERROR}>:-Werror>)

# tnc's headers and LLVM's support library.
add_library(tnc-base INTERFACE)
target_include_directories(tnc-base INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(tnc-base SYSTEM INTERFACE
  ${LLVM_INCLUDE_DIRS} ${PROJECT_BINARY_DIR}/include)
target_link_libraries(tnc-base INTERFACE LLVM Threads::Threads)

# tnc_library(<name> <sources>... [LINK <libraries>...])
function(tnc_library name)
  cmake_parse_arguments(ARG "" "" "LINK" ${ARGN})
  add_library(${name} STATIC ${ARG_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PUBLIC tnc-base ${ARG_LINK} PRIVATE tnc-warnings)
endfunction()

# tnc_unit_test(<name> <sources>... [LINK <libraries>...])
function(tnc_unit_test name)
  cmake_parse_arguments(ARG "" "" "LINK" ${ARGN})
  add_executable(${name} ${ARG_UNPARSED_ARGUMENTS})
  set_target_properties(${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)
  target_link_libraries(${name} PRIVATE
    ${ARG_LINK} tnc-warnings GTest::gmock GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name})
endfunction()
