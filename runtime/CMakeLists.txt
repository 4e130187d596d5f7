# The C library that generated programs link. It needs no LLVM, so this folder
# can also be configured alone: cmake -S runtime -B build-runtime

if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.20)
  project(tnc-runtime LANGUAGES C)
  set(CMAKE_C_STANDARD 11)
  set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
endif()

option(TNC_RUNTIME_OPENMP "Let executables use several threads" ON)

find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
if(TNC_RUNTIME_OPENMP)
  find_package(OpenMP REQUIRED COMPONENTS C)
endif()

# tnc_c_library(<name> <folder>): the sources below that folder of src/.
function(tnc_c_library name folder)
  set(root ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${root}/src/${folder}*.c)
  list(FILTER sources EXCLUDE REGEX "comm_mpi.c$|/src/strided/kernels/")
  add_library(${name} STATIC ${sources})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${name}
    PUBLIC $<BUILD_INTERFACE:${root}/include> PRIVATE ${root}/src)
  target_link_libraries(${name}
    PUBLIC m PRIVATE $<BUILD_INTERFACE:$<TARGET_NAME_IF_EXISTS:tnc-warnings>>)
endfunction()

# All that the dialect, the analyses and the lowerings link.
tnc_c_library(tnc_abi abi/)

# The kernels of strided steps, which are chosen at run time. They take long to
# compile, so all variants of the runtime share them.
file(GLOB kernels CONFIGURE_DEPENDS src/strided/kernels/*.c)
add_library(tnc_strided_kernels OBJECT ${kernels})
set_target_properties(tnc_strided_kernels PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(tnc_strided_kernels PRIVATE include src)
target_compile_options(tnc_strided_kernels PRIVATE -O2 -ffp-contract=fast)
target_link_libraries(tnc_strided_kernels
  PRIVATE $<TARGET_NAME_IF_EXISTS:tnc-warnings>)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  foreach(real float double)
    set_property(SOURCE src/strided/kernels/avx2_${real}.c
      PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
    set_property(SOURCE src/strided/kernels/avx512_${real}.c
      PROPERTY COMPILE_OPTIONS -mavx512f -mavx512dq -mfma)
  endforeach()
endif()

# tnc_runtime_library(<name>): the whole runtime in one archive, as tnc hands it
# to the C compiler. Tests build variants.
function(tnc_runtime_library name)
  tnc_c_library(${name} "")
  target_sources(${name} PRIVATE $<TARGET_OBJECTS:tnc_strided_kernels>)
  target_compile_definitions(${name} PRIVATE _GNU_SOURCE)
  target_link_libraries(${name} PUBLIC ZLIB::ZLIB Threads::Threads)
  # OpenMP is not linked: the compiler uses only members that do without it.
  target_compile_options(${name} PRIVATE -O2 -ftree-vectorize
    $<IF:$<BOOL:${TNC_RUNTIME_OPENMP}>,${OpenMP_C_FLAGS},-Wno-unknown-pragmas>)
endfunction()

tnc_runtime_library(tnc_runtime)

# What tnc hands to the C compiler, at a fixed place relative to bin/.
file(GLOB_RECURSE shared_files CONFIGURE_DEPENDS
  RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  include/*.h src/support/comm.h src/support/comm_mpi.c)
foreach(file IN LISTS shared_files)
  set(copy ${PROJECT_BINARY_DIR}/share/tnc/runtime/${file})
  add_custom_command(OUTPUT ${copy} DEPENDS ${file}
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/${file} ${copy})
  list(APPEND shared_copies ${copy})
endforeach()

# With a copy of zlib's archive, users need not install zlib. It must be fit for
# shared libraries too.
find_library(TNC_ZLIB_ARCHIVE libz.a)
if(TNC_ZLIB_ARCHIVE)
  include(CheckCSourceCompiles)
  set(CMAKE_REQUIRED_LINK_OPTIONS -shared -Wl,--exclude-libs,ALL)
  set(CMAKE_REQUIRED_LIBRARIES ${TNC_ZLIB_ARCHIVE})
  check_c_source_compiles("#include <zlib.h>\nint main(void) { return inflate(0, 0); }"
    TNC_ZLIB_ARCHIVE_LINKS)
endif()
if(TNC_ZLIB_ARCHIVE_LINKS)
  configure_file(${TNC_ZLIB_ARCHIVE} ${PROJECT_BINARY_DIR}/share/tnc/runtime/lib/libz.a
    COPYONLY)
endif()

add_custom_target(tnc_runtime_files DEPENDS ${shared_copies})
add_dependencies(tnc_runtime tnc_runtime_files)

add_subdirectory(interpreter)
add_subdirectory(sunway)
