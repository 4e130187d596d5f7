# The Sunway emulator: a library, and the swgcc that links programs with it.

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux"
    OR NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|aarch64)$")
  return()
endif()

file(GLOB emulator_sources CONFIGURE_DEPENDS emulator/src/*.c)
add_library(tnc_sunway_emulator STATIC ${emulator_sources})
set_target_properties(tnc_sunway_emulator PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(tnc_sunway_emulator PRIVATE emulator/include)
target_compile_options(tnc_sunway_emulator PRIVATE -O2)
target_link_libraries(tnc_sunway_emulator
  PRIVATE $<TARGET_NAME_IF_EXISTS:tnc-warnings>)
