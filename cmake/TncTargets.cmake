# How tnc's libraries, tools and unit tests are declared.

add_library(tnc-warnings INTERFACE)
target_compile_options(tnc-warnings INTERFACE
  -Wall -Wextra -Wno-missing-field-initializers $<$<BOOL:${TNC_WERROR}>:-Werror>)

# libstdc++ 12 deprecates a function that its own std::stable_sort calls, and
# Clang reports that against the caller.
target_compile_options(tnc-warnings INTERFACE
  $<$<COMPILE_LANG_AND_ID:CXX,Clang>:-U__DEPRECATED>)

include(TncStaticMlir)

# tnc's headers and LLVM's support library. Once installed, tnc's libraries use
# the shared LLVM and MLIR, as the projects that link them do.
add_library(tnc-base INTERFACE)
target_compile_features(tnc-base INTERFACE cxx_std_20)
target_include_directories(tnc-base INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_include_directories(tnc-base SYSTEM INTERFACE
  "$<BUILD_INTERFACE:${LLVM_INCLUDE_DIRS};${PROJECT_BINARY_DIR}/include>")
target_link_libraries(tnc-base INTERFACE
  "$<BUILD_INTERFACE:${tnc_llvm_link}>" $<INSTALL_INTERFACE:LLVM> Threads::Threads)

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

# MLIR's headers take most of the time to compile, so they are compiled once.
# The code that uses them is not hot, and -O1 builds it in half the time.
add_library(tnc-mlir INTERFACE)
target_include_directories(tnc-mlir SYSTEM INTERFACE
  "$<BUILD_INTERFACE:${MLIR_INCLUDE_DIRS}>")
target_link_libraries(tnc-mlir INTERFACE
  $<BUILD_INTERFACE:${tnc_mlir_link}> $<INSTALL_INTERFACE:MLIR>)

set(precompiled_source ${PROJECT_BINARY_DIR}/precompiled.cpp)
file(CONFIGURE OUTPUT ${precompiled_source} CONTENT "")
add_library(tnc-precompiled OBJECT ${precompiled_source})
target_link_libraries(tnc-precompiled PRIVATE tnc-base tnc-mlir tnc-warnings)
target_precompile_headers(tnc-precompiled PRIVATE
  <mlir/Dialect/EmitC/IR/EmitC.h> <mlir/IR/Builders.h> <mlir/IR/BuiltinOps.h>
  <mlir/IR/DialectImplementation.h> <mlir/Pass/Pass.h> <mlir/Pass/PassManager.h>
  <llvm/ADT/TypeSwitch.h> <llvm/Support/FormatVariadic.h> <complex>)
# Executables would get -fPIE, which does not go with the libraries' header.
set(mlir_options -fPIC $<$<CONFIG:Release>:-O1>
  "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
target_compile_options(tnc-precompiled PRIVATE ${mlir_options})

function(tnc_use_mlir target)
  target_link_libraries(${target} PUBLIC tnc-mlir PRIVATE tnc-warnings)
  target_compile_options(${target} PRIVATE ${mlir_options})
  target_precompile_headers(${target} REUSE_FROM tnc-precompiled)
  add_dependencies(${target} tnc-generated)
endfunction()

# tnc_mlir_library(<name> <sources>... [LINK <libraries>...])
function(tnc_mlir_library name)
  tnc_library(${name} ${ARGN})
  tnc_use_mlir(${name})
endfunction()
