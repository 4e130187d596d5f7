add_subdirectory(fuzz)
add_subdirectory(unit)

find_program(TNC_LIT lit HINTS ${LLVM_TOOLS_BINARY_DIR} REQUIRED)
configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
add_test(NAME lit COMMAND ${TNC_LIT} -sv ${CMAKE_CURRENT_BINARY_DIR})
