# What tnc needs for its Sunway targets, at a fixed place relative to bin/:
#   job/       the part of a job's folder that is the same for every job
#   emulator/  its swgcc and headers, and the archives that a job is linked with

set(destination ${PROJECT_BINARY_DIR}/share/tnc/runtime/sunway)
get_filename_component(runtime ${CMAKE_CURRENT_SOURCE_DIR} DIRECTORY)

# share(<from> <to> <patterns>...)
function(share from to)
  list(TRANSFORM ARGN PREPEND ${from}/)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${from} ${ARGN})
  foreach(file IN LISTS files)
    set(copy ${destination}/${to}/${file})
    add_custom_command(OUTPUT ${copy} DEPENDS ${from}/${file}
      COMMAND ${CMAKE_COMMAND} -E copy ${from}/${file} ${copy})
    list(APPEND copies ${copy})
  endforeach()
  set(copies ${copies} PARENT_SCOPE)
endfunction()

share(${runtime} job/runtime include/*.h src/*.[ch])
share(${runtime}/sunway job Makefile submit.sh)
share(${runtime}/sunway job/runtime include/*.h)
share(${runtime}/sunway/src job/runtime/sunway *.c)
share(${runtime}/sunway/emulator emulator sw*gcc *.py include/*.h src/*.[ch])
add_custom_target(tnc_sunway_files DEPENDS ${copies})

# A job is no library, and has its own ways to get memory and to know its limits.
file(GLOB_RECURSE sources RELATIVE ${runtime}/src ${runtime}/src/*.c)
list(FILTER sources EXCLUDE REGEX "^library/|^support/(memory|host).c$")
list(JOIN sources " " sources)
file(CONFIGURE OUTPUT ${destination}/job/runtime/sources.mk
  CONTENT "SOURCES = $(addprefix runtime/src/,@sources@)\n" @ONLY)

# The copy of a renamed file must not be installed.
file(GLOB_RECURSE stale ${destination}/*.[ch])
list(REMOVE_ITEM stale ${copies})
if(stale)
  file(REMOVE ${stale})
endif()

# The constants that the compiler shares with the CPEs' code.
add_library(tnc_sunway INTERFACE)
target_include_directories(tnc_sunway INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
add_dependencies(tnc_sunway tnc_sunway_files)

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux"
    OR NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|aarch64)$")
  return()
endif()

set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${destination}/emulator)
file(GLOB emulator_sources CONFIGURE_DEPENDS emulator/src/*.c)
add_library(tnc_sunway_emulator STATIC ${emulator_sources})
set_target_properties(tnc_sunway_emulator PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(tnc_sunway_emulator PRIVATE emulator/include)
target_compile_options(tnc_sunway_emulator PRIVATE -O2)
target_link_libraries(tnc_sunway_emulator
  PRIVATE $<TARGET_NAME_IF_EXISTS:tnc-warnings>)

# The job's copy of the runtime, compiled once for all emulated jobs.
set(TNC_RUNTIME_OPENMP OFF)
tnc_runtime_library(tnc_sunway_runtime)
target_compile_definitions(tnc_sunway_runtime PRIVATE TNC_ONE_THREAD=1)
add_dependencies(tnc_sunway_files tnc_sunway_emulator tnc_sunway_runtime)
