# The compiler as a shared library, which the Python package loads.
add_library(tnc_engine MODULE Engine.cpp quick.c)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(tnc_engine PROPERTIES LINK_DEPENDS ${exports}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_include_directories(tnc_engine PRIVATE ${PROJECT_SOURCE_DIR}/lib/Driver)
target_link_libraries(tnc_engine PRIVATE TncDriver tnc-warnings)
target_link_options(tnc_engine PRIVATE
  LINKER:--version-script=${exports},-z,defs)
if(NOT TNC_STATIC_MLIR)
  set_target_properties(tnc_engine PROPERTIES INSTALL_RPATH ${LLVM_LIBRARY_DIR})
endif()
install(TARGETS tnc_engine DESTINATION lib COMPONENT tools)
add_dependencies(tnc tnc_engine)
