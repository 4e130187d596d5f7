find_package(OpenMP REQUIRED COMPONENTS C)

tnc_unit_test(RuntimeTests
  BitstringsTest.cpp
  DecimalTest.cpp
  HostTest.cpp
  NpyTest.cpp
  ParametersTest.cpp
  ShotsTest.cpp
  SlicesTest.cpp
  StridedTest.cpp
  LINK tnc_runtime ${OpenMP_C_LIBRARIES})
target_include_directories(RuntimeTests PRIVATE ${PROJECT_SOURCE_DIR}/runtime/src)

add_subdirectory(${PROJECT_SOURCE_DIR}/test/runtime
  ${PROJECT_BINARY_DIR}/test/runtime)
