add_subdirectory(fuzz)
add_subdirectory(unit)

find_program(TNC_LIT lit HINTS ${LLVM_TOOLS_BINARY_DIR} REQUIRED)
configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
add_test(NAME lit COMMAND ${TNC_LIT} -sv ${CMAKE_CURRENT_BINARY_DIR})

add_library(tnc-lint-downstream OBJECT e2e/downstream/plan.cpp)
target_link_libraries(tnc-lint-downstream PRIVATE TncTransforms)
tnc_use_mlir(tnc-lint-downstream)

# C that is otherwise compiled only outside this build, so that it is linted too.
find_package(OpenMP REQUIRED COMPONENTS C)
add_library(tnc-lint-only OBJECT
  ${PROJECT_SOURCE_DIR}/bench/fma_peak.c ${PROJECT_SOURCE_DIR}/runtime/lint/kernels.c)
target_link_libraries(tnc-lint-only PRIVATE OpenMP::OpenMP_C tnc_runtime tnc-warnings)
