# The runtime as the compiler links it, to run small jobs itself. They need no
# threads, and OpenMP's library would change the affinity of the whole process.
set(TNC_RUNTIME_OPENMP OFF)
tnc_runtime_library(tnc_interpreter)
target_sources(tnc_interpreter PRIVATE find.c)

foreach(field real complex)
  foreach(precision single double wide)
    set(name tnc_interpret_${field}_${precision})
    add_library(${name} OBJECT instance.c)
    set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_include_directories(${name} PRIVATE ../include)
    target_compile_options(${name} PRIVATE -O2 -Wno-unknown-pragmas)
    target_compile_definitions(${name} PRIVATE TNC_INSTANCE=${name}
      TNC_COMPLEX=$<STREQUAL:${field},complex>
      TNC_DOUBLE=$<STREQUAL:${precision},double>
      TNC_IS_WIDE=$<STREQUAL:${precision},wide>)
    target_sources(tnc_interpreter PRIVATE $<TARGET_OBJECTS:${name}>)
  endforeach()
endforeach()
