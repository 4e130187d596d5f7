add_subdirectory(${PROJECT_SOURCE_DIR}/test/runtime
  ${PROJECT_BINARY_DIR}/test/runtime)
