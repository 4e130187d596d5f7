cmake_minimum_required(VERSION 3.21)
include(cmake/TncRequirements.cmake)
if(SKBUILD)
  include(cmake/TncWheel.cmake)
endif()
project(tnc VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "A compiler for exact tensor-network contraction")

option(TNC_BUILD_TESTS "Build the unit tests and configure the lit suite" ON)
option(TNC_WERROR "Treat warnings in tnc's own code as errors" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
# The libraries also go into tools/engine, which Python loads.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

find_package(MLIR REQUIRED CONFIG HINTS /usr/lib/llvm-22/lib/cmake/mlir)
if(NOT LLVM_VERSION_MAJOR EQUAL 22)
  message(FATAL_ERROR "tnc needs MLIR 22, found ${LLVM_PACKAGE_VERSION}")
endif()
find_package(Threads REQUIRED)

list(APPEND CMAKE_MODULE_PATH
  ${PROJECT_SOURCE_DIR}/cmake ${MLIR_CMAKE_DIR} ${LLVM_CMAKE_DIR})
include(TncTargets)

add_subdirectory(runtime)
add_subdirectory(dialects)
add_subdirectory(lib)
add_subdirectory(tools)
include(TncInstall)
if(TNC_BUILD_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
