# Under pip nobody chooses a compiler, so this takes the one that tnc is tested
# with, and spares a second installation the whole build.

find_program(TNC_CLANG clang++-22)
find_program(TNC_CCACHE ccache)
if(DEFINED ENV{CXX} OR NOT TNC_CLANG)
  set(TNC_WERROR OFF CACHE BOOL "")
  return()
endif()
set(CMAKE_CXX_COMPILER ${TNC_CLANG})
if(TNC_CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER
    ${CMAKE_SOURCE_DIR}/scripts/lib/cached-compile ${CMAKE_SOURCE_DIR})
endif()
