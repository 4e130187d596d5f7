# The executables that `pytest test/runtime` drives. The target
# tnc-runtime-fixtures builds them all.

find_package(MPI COMPONENTS C)
find_package(OpenMP REQUIRED COMPONENTS C)

set(sanitizers -fsanitize=address,undefined,float-cast-overflow
  -fno-sanitize-recover=all)
tnc_runtime_library(tnc_runtime_sanitized)
target_compile_options(tnc_runtime_sanitized PUBLIC -g -O1 ${sanitizers})
target_link_options(tnc_runtime_sanitized PUBLIC ${sanitizers})

function(tnc_serial_runtime_library name)
  set(TNC_RUNTIME_OPENMP OFF)
  tnc_runtime_library(${name})
endfunction()
tnc_serial_runtime_library(tnc_runtime_serial)
target_compile_options(tnc_runtime_serial INTERFACE -Wno-unknown-pragmas)

add_library(broken_flock MODULE fixture/broken_flock.c)
set_target_properties(broken_flock PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)
target_link_libraries(broken_flock PRIVATE tnc-warnings)

add_custom_target(tnc-runtime-fixtures DEPENDS broken_flock)

# tnc_fixture_executable(<name> <sources>... LINK <libraries>...)
function(tnc_fixture_executable name)
  cmake_parse_arguments(ARG "" "" "LINK" ${ARGN})
  add_executable(${name} ${ARG_UNPARSED_ARGUMENTS})
  set_target_properties(${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)
  target_link_libraries(${name} PRIVATE ${ARG_LINK} tnc-warnings)
  add_dependencies(tnc-runtime-fixtures ${name})
endfunction()

set(program fixture/main.c fixture/circuit.c fixture/network.c)
tnc_fixture_executable(fixture_serial ${program} LINK tnc_runtime_serial)
foreach(variant IN ITEMS "" _sanitized)
  set(runtime tnc_runtime${variant})
  tnc_fixture_executable(fixture${variant} ${program}
    LINK ${runtime} OpenMP::OpenMP_C)
  # Without OpenMP, as the compiler links it.
  tnc_fixture_executable(merge${variant} fixture/merge.c LINK ${runtime})
  if(MPI_C_FOUND)
    tnc_fixture_executable(fixture_mpi${variant} ${program} fixture/single_thread.c
      ${PROJECT_SOURCE_DIR}/runtime/src/support/comm_mpi.c
      LINK ${runtime} OpenMP::OpenMP_C MPI::MPI_C)
  endif()
endforeach()
