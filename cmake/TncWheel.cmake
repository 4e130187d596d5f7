# Under pip, CXX names whatever built Python. This takes the compiler that tnc is
# tested with instead, unless CMAKE_ARGS names one, and spares a second
# installation the whole build.

find_program(TNC_CLANG clang++-22)
find_program(TNC_CCACHE ccache)
if(CMAKE_CXX_COMPILER AND NOT CMAKE_CXX_COMPILER STREQUAL TNC_CLANG OR NOT TNC_CLANG)
  set(TNC_WERROR OFF CACHE BOOL "")
  return()
endif()
set(CMAKE_CXX_COMPILER ${TNC_CLANG})
if(TNC_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER
    ${CMAKE_SOURCE_DIR}/scripts/lib/cached-compile ${CMAKE_SOURCE_DIR})
endif()
